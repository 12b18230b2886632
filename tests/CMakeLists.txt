pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC ui PkgConfig::CMOCKA)

# One program a file. The folder is its ctest label: those in threaded/ also run under TSan.
foreach(kind unit threaded)
  add_custom_target(${kind}_tests)
  file(GLOB sources CONFIGURE_DEPENDS ${kind}/test_*.c)
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE test_support)
    add_dependencies(${kind}_tests ${name})
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES LABELS ${kind} TIMEOUT 180)
  endforeach()
endforeach()

# Measurements take minutes, so they are built with the tests but run by hand.
file(GLOB sources CONFIGURE_DEPENDS measure/*.c)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
endforeach()
add_custom_target(benchmark_programs)
add_dependencies(benchmark_programs batterytop bare_loop paced_device peer_slave slave_load)

file(GLOB sources CONFIGURE_DEPENDS soak/*.c)
add_executable(soak ${sources})
target_link_libraries(soak PRIVATE test_support)

add_subdirectory(fuzz)
