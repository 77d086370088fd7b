cmake_minimum_required(VERSION 3.18)
project(uwb-loopback CXX)

find_package(gnuradio-uwbphy REQUIRED)
add_executable(loopback loopback.cc)
target_link_libraries(loopback gnuradio::gnuradio-uwbphy)
