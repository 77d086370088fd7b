find_package(benchmark REQUIRED)
find_package(Gnuradio REQUIRED COMPONENTS blocks fec)

add_executable(bench-decoders decoders.cc)
target_include_directories(bench-decoders PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(bench-decoders PRIVATE gnuradio-uwbphy-core benchmark::benchmark_main
                      gnuradio::gnuradio-fec Volk::volk fec)

add_executable(bench-kernels kernels.cc)
target_include_directories(bench-kernels PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(bench-kernels PRIVATE gnuradio-uwbphy-core benchmark::benchmark Volk::volk)

add_executable(bench-reading reading.cc)
target_link_libraries(bench-reading PRIVATE gnuradio-uwbphy-core)
