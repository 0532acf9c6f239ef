find_package(absl REQUIRED GLOBAL)
find_package(fmt REQUIRED GLOBAL)
find_path(EIGEN_FOLDER eigen3/Eigen/OrderingMethods REQUIRED)
find_package(EXPAT REQUIRED)
find_package(BZip2 REQUIRED)
find_package(ZLIB REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)
pkg_check_modules(Utf8proc REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)
pkg_check_modules(Geos REQUIRED IMPORTED_TARGET GLOBAL geos)
pkg_check_modules(Zip REQUIRED IMPORTED_TARGET GLOBAL libzip)
pkg_check_modules(Highway REQUIRED IMPORTED_TARGET GLOBAL libhwy)

cairn_floor(cairn_src "adaptive|storage|tools|tests")
target_link_libraries(cairn_src PUBLIC absl::flat_hash_map absl::inlined_vector fmt::fmt EXPAT::EXPAT ZLIB::ZLIB
                      BZip2::BZip2 ${METIS_LIBRARY} PkgConfig::Highway PkgConfig::Utf8proc PkgConfig::Zip
                      PkgConfig::Geos Threads::Threads)
target_include_directories(cairn_src SYSTEM PRIVATE ${EIGEN_FOLDER})
