find_package(benchmark REQUIRED)

add_executable(lapwood_stages stages.cpp)
target_compile_options(lapwood_stages PRIVATE -O1)
target_link_libraries(lapwood_stages PRIVATE lapwood_backends fmt::fmt benchmark::benchmark)

add_executable(lapwood_kernels kernels.cpp)
target_link_libraries(lapwood_kernels PRIVATE lapwood_tensor benchmark::benchmark)

add_executable(lapwood_solve_loop solve_loop.cpp)
target_link_libraries(lapwood_solve_loop PRIVATE lapwood::lapwood)

# Once at a tiny size, so that they cannot rot. compare_modflow.py is left out, since it needs MODFLOW 6.
list(JOIN LAPWOOD_BACKENDS , backends)
add_test(NAME benchmarks/stages
         COMMAND ${LAPWOOD_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/compare_backends.py --build ${PROJECT_BINARY_DIR}
                 --output ${CMAKE_CURRENT_BINARY_DIR}/results --cells 8,12 --backends ${backends} --seconds 0.001)
add_test(NAME benchmarks/stages-3d
         COMMAND lapwood_stages --dimension=3 --formulation=pressure --cells=4,6 --degrees=2 --backends=${backends}
                 --benchmark_min_time=0.001)
add_test(NAME benchmarks/kernels COMMAND lapwood_kernels --benchmark_min_time=0.001 --benchmark_filter=-cells:512)
add_test(NAME benchmarks/readers
         COMMAND ${LAPWOOD_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/time_readers.py --build ${PROJECT_BINARY_DIR} --counts 100)
add_test(NAME benchmarks/laws COMMAND ${LAPWOOD_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/compare_laws.py
                                      --program $<TARGET_FILE:lapwood> --cells 8 --repeats 1)
add_test(NAME benchmarks/refinement COMMAND ${LAPWOOD_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/compare_refinement.py
                                            --program $<TARGET_FILE:lapwood> --levels 2)
add_test(NAME benchmarks/workloads COMMAND ${LAPWOOD_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/compare_workloads.py
                                           --build ${PROJECT_BINARY_DIR} --no-peers --coarser 6 --rounds 1)
if(TARGET lapwood_extension)
  add_test(NAME benchmarks/python COMMAND ${LAPWOOD_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/compare_python.py
                                          --build ${PROJECT_BINARY_DIR} --count 2)
  set_tests_properties(benchmarks/python PROPERTIES LABELS benchmarks)
endif()
if(petsc IN_LIST LAPWOOD_BACKENDS)
  # On fewer cells this flow is unresolved, and its steps amplify the solvers' tolerance.
  add_test(NAME benchmarks/ranks
           COMMAND ${LAPWOOD_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/compare_ranks.py --build ${PROJECT_BINARY_DIR}
                   --ranks 2 --cells 32 --brick 2)
  set_tests_properties(benchmarks/ranks PROPERTIES LABELS benchmarks PROCESSORS 2)
endif()
set_tests_properties(benchmarks/readers benchmarks/kernels benchmarks/stages benchmarks/stages-3d benchmarks/laws
                     benchmarks/refinement benchmarks/workloads PROPERTIES LABELS benchmarks)
