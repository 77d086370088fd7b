# The harnesses are built with any compiler, for the tests that replay the findings.
set(lib ${PROJECT_SOURCE_DIR}/lib)
add_library(fuzz-targets STATIC targets.cc file_targets.cc parser_targets.cc receiver_targets.cc
            libfuzzer_entry.cc ${lib}/io/unpack/archive.cc ${lib}/io/unpack/iq_tar.cc
            ${lib}/io/unpack/mat.cc ${lib}/radio/simulated/device_options.cc
            ${lib}/radio/simulated/usrp_model.cc)
target_include_directories(fuzz-targets PRIVATE ${lib} ${MATIO_INCLUDE_DIR})
target_compile_options(fuzz-targets PRIVATE -O1)
target_link_libraries(fuzz-targets PUBLIC gnuradio-uwbphy-core PRIVATE Boost::headers cereal::cereal
                      fmt::fmt nlohmann_json::nlohmann_json SoapySDR LibArchive::LibArchive ${MATIO_LIBRARY})
add_dependencies(fuzz-targets uwbphy-unpack)

# tools/fuzz sets this, and the sanitizers' flags.
if(UWBPHY_FUZZ)
    add_executable(uwbphy-fuzz libfuzzer_entry.cc)
    target_link_libraries(uwbphy-fuzz PRIVATE fuzz-targets)
    target_link_options(uwbphy-fuzz PRIVATE -fsanitize=fuzzer)
endif()
