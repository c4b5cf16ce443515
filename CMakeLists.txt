cmake_minimum_required(VERSION 3.25)
project(lapwood VERSION 0.1.0 DESCRIPTION "Natural convection in porous media" LANGUAGES C CXX)

option(LAPWOOD_NATIVE "Use the vector instructions of this machine" ON)
option(LAPWOOD_PETSC "Build the petsc backend if PETSc is found" ON)
option(LAPWOOD_TESTS "Build the tests and benchmarks" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_BUILD_RPATH ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)

add_compile_options(-Wall -Wextra -Wpedantic -fopenmp-simd -ffp-contract=fast -fno-math-errno
                    -fno-semantic-interposition)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC 12 reports these falsely inside the standard library and Eigen.
  add_compile_options(-Wno-maybe-uninitialized -Wno-restrict)
endif()
if(LAPWOOD_NATIVE)
  # Some -march choices would otherwise leave half of each vector register unused.
  add_compile_options(-march=native $<$<STREQUAL:${CMAKE_SYSTEM_PROCESSOR},x86_64>:-mprefer-vector-width=256>)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)

add_subdirectory(core)
add_subdirectory(backends)
add_subdirectory(verification)
add_subdirectory(tools)
if(LAPWOOD_TESTS)
  enable_testing()
  add_subdirectory(verification/tests)
  add_subdirectory(benchmarks)
endif()
