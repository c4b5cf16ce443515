# cmake -B build -DLAPWOOD_CHECKOUT=<a checkout> -DCMAKE_BUILD_TYPE=Release && cmake --build build && build/add-backend
cmake_minimum_required(VERSION 3.25)
project(add_backend LANGUAGES CXX)

set(LAPWOOD_CHECKOUT "" CACHE PATH "The folder with Lapwood's sources")
if(NOT EXISTS "${LAPWOOD_CHECKOUT}/CMakeLists.txt")
  message(FATAL_ERROR "Lapwood's sources were not found. Name their folder with -DLAPWOOD_CHECKOUT=DIR.")
endif()

# GIT_REPOSITORY and GIT_TAG in place of SOURCE_DIR would clone it.
include(FetchContent)
FetchContent_Declare(lapwood SOURCE_DIR ${LAPWOOD_CHECKOUT})
set(LAPWOOD_PETSC OFF)
FetchContent_MakeAvailable(lapwood)

add_executable(add-backend main.cpp)
target_link_libraries(add-backend PRIVATE lapwood::lapwood)
