# The layers, lowest first. A folder uses only those before it; tests/python/test_layout.py holds that.
set(core_layers core kernels coding dsp sync channel mac phy rx tx ranging conformance io stages jobs)

list(TRANSFORM core_layers APPEND "/*.cc" OUTPUT_VARIABLE core_patterns)
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS ${core_patterns})
list(FILTER core_sources EXCLUDE REGEX "/io/unpack/[^/]*$")
file(GLOB unpacker_sources CONFIGURE_DEPENDS io/unpack/*.cc)
file(GLOB radio_sources CONFIGURE_DEPENDS radio/*.cc)
file(GLOB simulated_radio_sources CONFIGURE_DEPENDS radio/simulated/*.cc)
file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)

# The core knows nothing of GNU Radio's runtime, so the command starts without loading it.
add_library(gnuradio-uwbphy-core SHARED ${core_sources})
target_include_directories(gnuradio-uwbphy-core PRIVATE ${FFTW3_INCLUDE_DIR} ${PCAP_INCLUDE_DIR})
target_link_libraries(gnuradio-uwbphy-core
    PRIVATE Boost::headers cereal::cereal Eigen3::Eigen fmt::fmt hwy::hwy ICU::uc
            nlohmann_json::nlohmann_json OpenSSL::Crypto Volk::volk Threads::Threads ZLIB::ZLIB
            ${FFTW3F_THREADS_LIBRARY} ${FFTW3F_LIBRARY} ${PCAP_LIBRARY} ${CMAKE_DL_LIBS})
# Highway's one-lane target lacks shuffles, so its emulated vectors are the portable fallback.
# The kernels need the vector size when they are compiled, which rules out the scalable targets.
# SSSE3 is left out to save time in the build, since few processors have it without SSE4.
target_compile_definitions(gnuradio-uwbphy-core PRIVATE UWBPHY_VERSION="${PROJECT_VERSION}" HWY_BROKEN_EMU128=0
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
# None of these changes a finite result. They let loops with choices or complex products be vectorised.
target_compile_options(gnuradio-uwbphy-core PRIVATE -fno-math-errno -fno-trapping-math
                       -fno-semantic-interposition $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)

# The program that unpacks archives, MATLAB files and File Meta Sink's headers; io/unpacking.h says
# why. The core looks for it in this folder beside itself.
set(unpacker_dir gr-uwbphy-${PROJECT_VERSION})
add_executable(uwbphy-unpack ${unpacker_sources})
target_include_directories(uwbphy-unpack PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${MATIO_INCLUDE_DIR})
target_link_libraries(uwbphy-unpack PRIVATE gnuradio-uwbphy-core Boost::headers fmt::fmt
                      nlohmann_json::nlohmann_json LibArchive::LibArchive ${MATIO_LIBRARY}
                      gnuradio::gnuradio-pmt)
set_target_properties(uwbphy-unpack PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${unpacker_dir}
                      INSTALL_RPATH "$ORIGIN/..")
install(TARGETS uwbphy-unpack DESTINATION ${CMAKE_INSTALL_LIBDIR}/${unpacker_dir})

if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
    target_compile_definitions(uwbphy-unpack PRIVATE UWBPHY_SANITIZED)
endif()

# Apart from the core, since UHD is slow to load.
add_library(gnuradio-uwbphy-radio SHARED ${radio_sources})
target_include_directories(gnuradio-uwbphy-radio SYSTEM PRIVATE ${UHD_INCLUDE_DIRS})
target_link_libraries(gnuradio-uwbphy-radio PUBLIC gnuradio-uwbphy-core
                      PRIVATE fmt::fmt SoapySDR Threads::Threads ${UHD_LIBRARIES})

add_library(uwbsimSupport MODULE ${simulated_radio_sources})
target_include_directories(uwbsimSupport PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(uwbsimSupport PRIVATE gnuradio-uwbphy-core fmt::fmt SoapySDR Threads::Threads Volk::volk)
set_target_properties(uwbsimSupport PROPERTIES INSTALL_RPATH "$ORIGIN/../..")
install(TARGETS uwbsimSupport DESTINATION ${UWBPHY_SOAPY_DIR})

add_library(gnuradio-uwbphy SHARED ${block_sources})
target_link_libraries(gnuradio-uwbphy PUBLIC gnuradio-uwbphy-radio gnuradio::gnuradio-runtime
                      PRIVATE fmt::fmt nlohmann_json::nlohmann_json Volk::volk)

# Most of a source's compile time goes into its headers, so each folder is compiled as one unit. The
# kernels include themselves, and stand alone.
list(FILTER core_sources EXCLUDE REGEX "/kernels/[^/]*$")
foreach(source ${core_sources} ${unpacker_sources} ${radio_sources} ${simulated_radio_sources} ${block_sources})
    file(RELATIVE_PATH folder ${CMAKE_CURRENT_SOURCE_DIR} ${source})
    get_filename_component(folder ${folder} DIRECTORY)
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()
foreach(target gnuradio-uwbphy-core uwbphy-unpack gnuradio-uwbphy-radio uwbsimSupport gnuradio-uwbphy)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    # GCC then takes each source for a header, whose unnamed namespace would differ between its users.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endforeach()

foreach(library gnuradio-uwbphy-core gnuradio-uwbphy-radio gnuradio-uwbphy)
    target_compile_features(${library} PUBLIC cxx_std_20)
    target_include_directories(${library}
        PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
        PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    set_target_properties(${library} PROPERTIES
        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
        INSTALL_RPATH "$ORIGIN")
    install(TARGETS ${library} EXPORT gnuradio-uwbphy-targets)
endforeach()
