add_executable(lapwood lapwood/commands.cpp lapwood/main.cpp lapwood/report.cpp)
lapwood_expose_headers(lapwood tools/lapwood)
target_link_libraries(lapwood PRIVATE lapwood_verification CLI11::CLI11 fmt::fmt)
target_compile_options(lapwood PRIVATE -O1)

# The program finds the report from its own place.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/lapwood)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/report ${PROJECT_BINARY_DIR}/share/lapwood/report SYMBOLIC)
target_compile_definitions(lapwood PRIVATE LAPWOOD_REPORT_PROGRAM="../share/lapwood/report")
