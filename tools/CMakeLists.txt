add_executable(lapwood lapwood/bundle.cpp lapwood/commands.cpp lapwood/companions.cpp lapwood/main.cpp
                       lapwood/new_files.cpp lapwood/report.cpp lapwood/templates.cpp lapwood/terminal.cpp)
lapwood_expose_headers(lapwood tools/lapwood)
target_link_libraries(lapwood PRIVATE lapwood_verification CLI11::CLI11 fmt::fmt)
target_compile_options(lapwood PRIVATE -O1)

# The program finds its data from its own place, so the build folder has the shape of an installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/lapwood)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/python ${PROJECT_BINARY_DIR}/share/lapwood/python SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/cases ${PROJECT_BINARY_DIR}/share/lapwood/cases SYMBOLIC)
