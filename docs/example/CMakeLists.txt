cmake_minimum_required(VERSION 3.24)
project(Route CXX)

if(CAIRN_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(Cairn GIT_REPOSITORY ${CAIRN_GIT_URL} GIT_TAG HEAD)
  FetchContent_MakeAvailable(Cairn)
else()
  find_package(Cairn REQUIRED)
endif()

add_executable(route route.cc)
target_link_libraries(route PRIVATE Cairn::cairn)
