cmake_minimum_required(VERSION 3.18)
project(batterytop VERSION 0.2.0 LANGUAGES C
        DESCRIPTION "monitor for stationary batteries, with a Modbus slave for SCADA")

option(BUILD_TESTING "Build the cmocka tests" ON)
option(BATTERYTOP_WERROR "Treat warnings as errors" OFF)
set(BATTERYTOP_SANITIZE "" CACHE STRING "Value for -fsanitize=, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE)
add_compile_options(
  -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
  -Wold-style-definition -Wcast-qual -Wwrite-strings -Wformat=2 -Wundef -Wvla)
if(BATTERYTOP_WERROR)
  add_compile_options(-Werror)
endif()
if(BATTERYTOP_SANITIZE)
  add_compile_options(-fsanitize=${BATTERYTOP_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${BATTERYTOP_SANITIZE})
endif()
include(src/package/hardening.cmake)

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(MODBUS REQUIRED IMPORTED_TARGET libmodbus)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3)
# iniparser 4.1 ships no pkg-config file.
find_path(INIPARSER_INCLUDE_DIR iniparser.h PATH_SUFFIXES iniparser REQUIRED)
find_library(INIPARSER_LIBRARY iniparser REQUIRED)
# Only its header: the library is loaded where `metrics` is set.
find_path(MICROHTTPD_INCLUDE_DIR microhttpd.h REQUIRED)

# Everything but the console and the command line, so that tests link what the program runs.
file(GLOB core_sources CONFIGURE_DEPENDS src/*/*.c)
list(FILTER core_sources EXCLUDE REGEX "/src/cli/[^/]*$")
add_library(core STATIC ${core_sources})
# A reply's 125 registers go through loops that GCC's -O2 leaves alone.
set_property(SOURCE src/slave/map.c src/slave/frame.c PROPERTY COMPILE_OPTIONS -ftree-vectorize)
target_include_directories(core PUBLIC src)
target_include_directories(core SYSTEM PRIVATE ${INIPARSER_INCLUDE_DIR} ${MICROHTTPD_INCLUDE_DIR})
target_link_libraries(core PUBLIC Threads::Threads PkgConfig::MODBUS PkgConfig::JANSSON
                                  PkgConfig::SQLITE ${INIPARSER_LIBRARY} ${CMAKE_DL_LIBS} m)

add_subdirectory(ui)

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.c)
add_executable(batterytop src/main.c ${cli_sources})
set_property(SOURCE ${cli_sources} src/metrics/health.c
             PROPERTY COMPILE_DEFINITIONS BATTERYTOP_VERSION="${PROJECT_VERSION}")
target_link_libraries(batterytop PRIVATE ui)

add_subdirectory(src/package)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
