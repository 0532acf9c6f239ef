# A library of all sources in `folder` but its main.cc.
function(cairn_part folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(cairn_${folder}_part STATIC ${sources})
  target_link_libraries(cairn_${folder}_part PUBLIC ${ARGN})
  target_compile_definitions(cairn_${folder}_part PRIVATE CAIRN_VERSION="${PROJECT_VERSION}")
  cairn_compile_by_folder(cairn_${folder}_part)
endfunction()

function(cairn_program name folder)
  add_executable(${name}_program ${folder}/main.cc)
  set_target_properties(${name}_program PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(${name}_program PRIVATE cairn_${folder}_part)
endfunction()

find_package(simdjson REQUIRED)
cairn_part(protocol cairn_internal simdjson::simdjson)
set_target_properties(cairn_protocol_part PROPERTIES POSITION_INDEPENDENT_CODE ON
                      CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
add_subdirectory(library)
if(CAIRN_GDAL AND (CAIRN_TOOLS OR CAIRN_PYTHON))
  add_subdirectory(gdal)
endif()
# Python and the SQLite shell cannot load what is built with sanitizers.
if(CAIRN_PYTHON AND NOT CAIRN_SANITIZE)
  add_subdirectory(python)
endif()
if(NOT CAIRN_TOOLS)
  return()
endif()
if(NOT CAIRN_SANITIZE)
  add_subdirectory(sqlite)
endif()

find_package(gflags REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_library(NATS_LIBRARY nats REQUIRED)
find_library(PROMETHEUS_LIBRARY prometheus-cpp-core REQUIRED)
find_path(LEAFLET_FOLDER leaflet.min.js PATHS /usr/share/javascript/leaflet REQUIRED)
find_path(CHART_FOLDER chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED)

cairn_part(cli cairn_internal gflags)
cairn_part(cairn cairn_cli_part cairn_protocol_part)
cairn_part(history cairn_cli_part cairn_protocol_part)
cairn_part(daemon cairn_history_part Boost::headers absl::strings ${NATS_LIBRARY}
           ${PROMETHEUS_LIBRARY})
cairn_program(cairn cairn)
cairn_program(cairn-history history)
cairn_program(cairnd daemon)
if(TARGET cairn_gdal)
  add_dependencies(cairn_program cairn_gdal)
endif()

file(GLOB page_sources CONFIGURE_DEPENDS web/*.html web/*.css web/*.js)
add_custom_command(
  OUTPUT page.cc
  COMMAND ${CMAKE_COMMAND} -DWEB=${CMAKE_CURRENT_SOURCE_DIR}/web -DLEAFLET=${LEAFLET_FOLDER}
          -DCHART=${CHART_FOLDER} -DOUTPUT=page.cc
          -P ${CMAKE_CURRENT_SOURCE_DIR}/cmake/EmbedPage.cmake
  DEPENDS ${page_sources} cmake/EmbedPage.cmake ../docs/notices.md
  COMMENT "Embedding the history page"
  VERBATIM)
target_sources(cairn_history_part PRIVATE page.cc)

if(CAIRN_TESTS)
  add_subdirectory(benchmark)
endif()
