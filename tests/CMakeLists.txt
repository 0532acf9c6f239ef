find_package(GTest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
include(GoogleTest)

add_library(cairn_test_support STATIC support/model.cc support/turn_model.cc support/fixtures.cc)
target_link_libraries(cairn_test_support PUBLIC cairn_protocol_part cairn_lemon GTest::gmock_main)
target_compile_options(cairn_test_support PRIVATE -O1)
cairn_compile_by_folder(cairn_test_support)

# One program for each floor. A test with "Threads" in its name also runs under TSan.
add_custom_target(cairn_test_programs DEPENDS cairn_program cairnd_program cairn-history_program)
foreach(floor src adaptive storage tools)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${floor}/*.cc)
  add_executable(${floor}_test ${sources})
  cairn_compile_by_folder(${floor}_test)
  set_target_properties(${floor}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY .)
  target_compile_options(${floor}_test PRIVATE -O0)
  target_compile_definitions(${floor}_test PRIVATE CAIRN_TESTS="${CMAKE_CURRENT_SOURCE_DIR}")
  target_link_libraries(${floor}_test PRIVATE cairn_test_support)
  add_dependencies(cairn_test_programs ${floor}_test)
  gtest_discover_tests(${floor}_test TEST_FILTER "-*Threads*" DISCOVERY_MODE PRE_TEST
                       PROPERTIES TIMEOUT 600)
  gtest_discover_tests(${floor}_test TEST_FILTER "*Threads*" DISCOVERY_MODE PRE_TEST
                       PROPERTIES TIMEOUT 600 LABELS threads)
endforeach()

target_link_libraries(tools_test PRIVATE cairn cairn_daemon_part)

# The programs as users run them.
file(GLOB scripts CONFIGURE_DEPENDS end_to_end/test_*.py)
if(CAIRN_SANITIZE)
  # These need Python's package or the SQLite extension, which are not built then.
  list(FILTER scripts EXCLUDE REGEX "test_(python|sql_functions|docs)\\.py")
endif()
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${script})
  set_tests_properties(${name} PROPERTIES TIMEOUT 1200
                       ENVIRONMENT CAIRN_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
endforeach()
set_tests_properties(test_daemon test_replicas test_replicas_history test_replicas_leaf
                     test_replicas_trouble PROPERTIES LABELS threads)
set_tests_properties(test_real_data PROPERTIES LABELS data SKIP_RETURN_CODE 77)

# Without -DCAIRN_FUZZ=ON they are only compiled, which keeps them working.
add_custom_target(cairn_fuzzers)
if(TARGET cairn_gdal)
  add_dependencies(cairn_fuzzers cairn_gdal)
endif()
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*.cc)
foreach(source ${fuzzers})
  get_filename_component(name ${source} NAME_WE)
  if(CAIRN_FUZZ)
    add_executable(${name} ${source})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT ${source})
  endif()
  target_link_libraries(${name} PRIVATE cairn_daemon_part)
  target_compile_definitions(${name} PRIVATE CAIRN_TESTS="${CMAKE_CURRENT_SOURCE_DIR}")
  add_dependencies(cairn_fuzzers ${name})
endforeach()
