lapwood_add_layer(verification STATIC FOLDER verification BELOW backends USES nlohmann_json::nlohmann_json
  SOURCES accuracy.cpp agreement.cpp archive.cpp checks.cpp convergence.cpp failure.cpp feasibility.cpp
          idle_settings.cpp json_schema.cpp judge.cpp junit.cpp ladder.cpp recorder.cpp results.cpp resume.cpp
          run.cpp run_archive.cpp runner.cpp study.cpp tables.cpp)
target_compile_options(lapwood_verification PRIVATE -O1)
target_compile_definitions(lapwood_verification PRIVATE LAPWOOD_VERSION="${PROJECT_VERSION}")
