# Finds what the build needs, and settles where the results go.

# GNU Radio's package works out its Python folder from the prefix, so the prefix comes first.
find_program(GNURADIO_CONFIG_INFO gnuradio-config-info)
if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT AND GNURADIO_CONFIG_INFO)
    execute_process(COMMAND ${GNURADIO_CONFIG_INFO} --prefix
                    OUTPUT_VARIABLE gnuradio_prefix OUTPUT_STRIP_TRAILING_WHITESPACE)
    if(IS_DIRECTORY "${gnuradio_prefix}")
        set(CMAKE_INSTALL_PREFIX "${gnuradio_prefix}" CACHE PATH "Install prefix" FORCE)
    endif()
endif()
include(GNUInstallDirs)

find_package(Gnuradio QUIET)
if(NOT Gnuradio_FOUND OR Gnuradio_VERSION VERSION_LESS 3.10
   OR Gnuradio_VERSION VERSION_GREATER_EQUAL 3.11)
    message(FATAL_ERROR "gr-uwbphy needs GNU Radio 3.10.x with its development files, and found "
                        "'${Gnuradio_VERSION}'. tools/packages.txt lists the Debian packages.")
endif()
message(STATUS "GNU Radio ${Gnuradio_VERSION} in ${Gnuradio_DIR}, with ${PYTHON_EXECUTABLE}")

find_package(Boost REQUIRED)
find_package(fmt REQUIRED)
find_package(hwy 1.0 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(OpenSSL 3.0 REQUIRED COMPONENTS Crypto)
find_package(pybind11 REQUIRED)
find_package(Volk REQUIRED)
find_package(ZLIB REQUIRED)
find_package(SoapySDR 0.8 REQUIRED CONFIG)
find_package(UHD 4.0 REQUIRED CONFIG)
find_package(Threads REQUIRED)
find_path(PCAP_INCLUDE_DIR pcap/pcap.h REQUIRED)
find_library(PCAP_LIBRARY pcap REQUIRED)
find_path(FFTW3_INCLUDE_DIR fftw3.h REQUIRED)
find_library(FFTW3F_LIBRARY fftw3f REQUIRED)
find_library(FFTW3F_THREADS_LIBRARY fftw3f_threads REQUIRED)

if(IS_ABSOLUTE "${GR_PYTHON_DIR}")
    set(UWBPHY_FULL_PYTHON_DIR "${GR_PYTHON_DIR}")
else()
    set(UWBPHY_FULL_PYTHON_DIR "${CMAKE_INSTALL_PREFIX}/${GR_PYTHON_DIR}")
endif()

set(UWBPHY_SOAPY_DIR ${CMAKE_INSTALL_LIBDIR}/SoapySDR/modules${SOAPY_SDR_ABI_VERSION})
