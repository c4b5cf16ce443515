# cmake -B build -DCMAKE_PREFIX_PATH=<where Lapwood is installed> && cmake --build build && build/run-case
cmake_minimum_required(VERSION 3.25)
project(run_case LANGUAGES CXX)

find_package(lapwood 0.1 REQUIRED)

add_executable(run-case main.cpp)
target_link_libraries(run-case PRIVATE lapwood::lapwood)
