set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_PACKAGE_CONTACT "Lapwood developers")
set(CPACK_PACKAGE_VENDOR "Lapwood developers")
set(CPACK_PACKAGE_DESCRIPTION
    "A finite-element solver with its verification cases, its report,\nits Python package and its C++ library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/PackageGuard.cmake)
set(CPACK_LAPWOOD_NATIVE ${LAPWOOD_NATIVE})

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# What dpkg-shlibdeps cannot see: the report's interpreter and modules, and the launcher of MPI.
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "python3-jinja2, python3-matplotlib, python3-meshio, python3-numpy, python3-pandas, python3-pil, python3-scipy")
if(TARGET lapwood_extension)
  math(EXPR next "${Python_VERSION_MINOR} + 1")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3 (>= 3.${Python_VERSION_MINOR}), python3 (<< 3.${next})")
else()
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3 (>= 3.11)")
endif()
if(TARGET lapwood_petsc)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", openmpi-bin")
endif()

include(CPack)
