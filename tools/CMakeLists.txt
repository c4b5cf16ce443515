add_executable(lapwood lapwood/bundle.cpp lapwood/commands.cpp lapwood/companions.cpp lapwood/main.cpp
                       lapwood/new_files.cpp lapwood/report.cpp lapwood/templates.cpp lapwood/terminal.cpp)
lapwood_expose_headers(lapwood tools/lapwood)
target_link_libraries(lapwood PRIVATE lapwood_verification CLI11::CLI11 fmt::fmt)
target_compile_options(lapwood PRIVATE -O1)

if(pybind11_FOUND)
  Python_add_library(lapwood_extension MODULE WITH_SOABI extension/module.cpp extension/waiting.cpp)
  lapwood_expose_headers(lapwood_extension tools/extension)
  set_target_properties(lapwood_extension PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden)
  target_link_libraries(lapwood_extension PRIVATE lapwood_verification pybind11::headers fmt::fmt)
  target_link_options(lapwood_extension PRIVATE LINKER:--exclude-libs,ALL)
  target_compile_options(lapwood_extension PRIVATE -O1)
endif()

# The program finds its data from its own place, so the build folder has the shape of an installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/lapwood)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/python ${PROJECT_BINARY_DIR}/share/lapwood/python SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/cases ${PROJECT_BINARY_DIR}/share/lapwood/cases SYMBOLIC)

add_custom_target(lapwood_products)
add_dependencies(lapwood_products lapwood lapwood_api)
if(TARGET lapwood_extension)
  add_dependencies(lapwood_products lapwood_extension)
endif()
