pkg_check_modules(NCURSES REQUIRED IMPORTED_TARGET ncursesw)

# The themes are built in, so that the binary needs no file beside it.
file(GLOB theme_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/themes/*.ini)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${theme_files})
foreach(theme_file ${theme_files})
  get_filename_component(name ${theme_file} NAME_WE)
  file(SIZE ${theme_file} size)
  file(READ ${theme_file} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes ${hex})
  string(APPEND theme_rows "    {\"${name}\", (const uint8_t[]){${bytes}}, ${size}},\n")
endforeach()
file(CONFIGURE OUTPUT builtin.c CONTENT [[
#include "ui/builtin.h"

const struct builtin_theme builtin_themes[] = {
${theme_rows}    {NULL, NULL, 0},
};
]])

file(GLOB ui_sources CONFIGURE_DEPENDS *.c screens/*.c)
add_library(ui STATIC ${ui_sources} ${CMAKE_CURRENT_BINARY_DIR}/builtin.c)
target_include_directories(ui PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(ui PUBLIC core PRIVATE PkgConfig::NCURSES)
# Some curses macros, such as refresh(), are common words.
target_compile_definitions(ui PRIVATE NCURSES_NOMACROS)
