pkg_check_modules(NCURSES REQUIRED IMPORTED_TARGET ncursesw)

file(GLOB ui_sources CONFIGURE_DEPENDS *.c)
add_library(ui STATIC ${ui_sources})
target_include_directories(ui PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(ui PUBLIC core PRIVATE PkgConfig::NCURSES)
# Some curses macros, such as refresh(), are common words.
target_compile_definitions(ui PRIVATE NCURSES_NOMACROS)
