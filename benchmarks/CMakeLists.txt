find_package(benchmark REQUIRED)

add_executable(lapwood_stages stages.cpp)
target_compile_options(lapwood_stages PRIVATE -O1)
target_link_libraries(lapwood_stages PRIVATE lapwood_backends fmt::fmt benchmark::benchmark)

# Once at a tiny size, so that they cannot rot.
list(JOIN LAPWOOD_BACKENDS , backends)
add_test(NAME benchmarks/stages
         COMMAND ${LAPWOOD_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/compare_backends.py --build ${PROJECT_BINARY_DIR}
                 --output ${CMAKE_CURRENT_BINARY_DIR}/results --cells 8,12 --backends ${backends} --seconds 0.001)
set_tests_properties(benchmarks/stages PROPERTIES LABELS benchmarks)
