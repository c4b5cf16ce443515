# CPack reads this before it packs.
if(CPACK_LAPWOOD_NATIVE)
  message(FATAL_ERROR "This build uses the vector instructions of this machine, and would crash on an older one.\n"
                      "Make the package with: cmake --workflow --preset package")
endif()
