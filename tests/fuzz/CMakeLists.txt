# These link only with libFuzzer; tests/fuzz/run builds them. Other builds know them for clang-tidy.
add_library(fuzz_support OBJECT EXCLUDE_FROM_ALL fuzz.c false_clock.c)
add_library(fuzz_driver OBJECT EXCLUDE_FROM_ALL driver.c edges.c false_link.c)
target_link_libraries(fuzz_support PUBLIC test_support)
target_link_libraries(fuzz_driver PUBLIC test_support)
add_custom_target(fuzzers)

function(add_fuzzer name)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${ARGN})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_support)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${name})
endfunction()

set(false_clock LINKER:--wrap=clock_now_ms,--wrap=clock_wall_ms)
foreach(name sites theme request history)
  add_fuzzer(${name} ${name}.c)
endforeach()
add_fuzzer(reply reply.c draw.c)
add_fuzzer(slave slave.c)
target_link_options(fuzz_slave PRIVATE ${false_clock})
foreach(name bmgw bmss factstar libat sbau)
  add_fuzzer(${name} $<TARGET_OBJECTS:fuzz_driver>)
  target_link_options(fuzz_${name} PRIVATE ${false_clock},--wrap=strcmp)
endforeach()

# Tracing comparisons lets libFuzzer guess lengths and magic numbers, at a third of all its time.
# It pays only in the binary parsers: text has a dictionary, and the false link knows its markers.
if(BATTERYTOP_SANITIZE MATCHES fuzzer)
  target_compile_options(ui PRIVATE -fno-sanitize-coverage=trace-cmp)
  get_target_property(untraced core SOURCES)
  list(FILTER untraced EXCLUDE REGEX "/src/(attach/.*|slave/(frame|map)|history/(frame|pack))\\.c$")
  set_property(SOURCE ${untraced} TARGET_DIRECTORY core
               APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)
endif()
