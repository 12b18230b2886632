# What `cmake --install` puts where, and the Debian package. Building needs nothing from here.
include(GNUInstallDirs)

set(root ${PROJECT_SOURCE_DIR})
set(BATTERYTOP_MAINTAINER
    "Batterytop maintainers <maintainers@users.noreply.batterytop.example>"
    CACHE STRING "The Debian package's maintainer")

# Some files wait until installation, when the prefix is final and the program can be asked.
set(program "$<TARGET_FILE:batterytop>")
if(CMAKE_CROSSCOMPILING AND CMAKE_CROSSCOMPILING_EMULATOR)
  list(PREPEND program ${CMAKE_CROSSCOMPILING_EMULATOR})
elseif(CMAKE_CROSSCOMPILING)
  set(program "")
endif()
foreach(name program root PROJECT_VERSION BATTERYTOP_MAINTAINER CMAKE_INSTALL_BINDIR
             CMAKE_INSTALL_DATADIR CMAKE_INSTALL_DOCDIR CMAKE_INSTALL_MANDIR)
  install(CODE "set(${name} [[${${name}}]])")
endforeach()
install(SCRIPT install.cmake)

install(TARGETS batterytop)
install(DIRECTORY ${root}/themes DESTINATION ${CMAKE_INSTALL_DATADIR}/batterytop)
install(FILES ${root}/src/metrics/alerts.yml DESTINATION ${CMAKE_INSTALL_DATADIR}/batterytop)

# Laid out as in the source, so that the links between the pages hold.
install(DIRECTORY ${root}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN man EXCLUDE)
install(FILES ${root}/README.md ${root}/sites.ini DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(FILES ${root}/docs/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

file(GLOB theme_names CONFIGURE_DEPENDS RELATIVE ${root}/themes ${root}/themes/*.ini)
list(TRANSFORM theme_names REPLACE "\\.ini$" "")
list(JOIN theme_names " " theme_names)
configure_file(completion.bash completion.bash @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/completion.bash RENAME batterytop
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

set(CPACK_GENERATOR DEB)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_SOURCE_DIR}/debian/tools.cmake)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/debian/modes.cmake)
set(CPACK_PACKAGE_CONTACT ${BATTERYTOP_MAINTAINER})
set(CPACK_PACKAGE_DESCRIPTION_FILE ${CMAKE_CURRENT_SOURCE_DIR}/debian/description)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION admin)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# libmicrohttpd is loaded, not linked, so dpkg-shlibdeps does not see it.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "adduser, libmicrohttpd12 | libmicrohttpd12t64")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS bash-completion)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA conffiles postinst prerm postrm)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/debian/)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
