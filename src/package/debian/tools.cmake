# Without this tool CPack would carry on, and make a package that names none of its libraries.
find_program(shlibdeps dpkg-shlibdeps)
if(CPACK_GENERATOR STREQUAL "DEB" AND NOT shlibdeps)
  message(FATAL_ERROR "dpkg-shlibdeps is missing: install dpkg-dev and file.")
endif()
