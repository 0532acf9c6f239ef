pkg_check_modules(Glog REQUIRED IMPORTED_TARGET GLOBAL libglog)

cairn_floor(cairn_adaptive "storage|tools|tests")
target_link_libraries(cairn_adaptive PUBLIC cairn_src PkgConfig::Glog)
