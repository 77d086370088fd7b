# The harnesses are built with any compiler, for the tests that replay the findings.
set(lib ${PROJECT_SOURCE_DIR}/lib)
add_library(fuzz-targets STATIC targets.cc file_targets.cc parser_targets.cc receiver_targets.cc
            libfuzzer_entry.cc ${lib}/io/unpack/archive.cc ${lib}/io/unpack/mat.cc
            ${lib}/radio/simulated/device_options.cc)
target_include_directories(fuzz-targets PRIVATE ${lib} ${MATIO_INCLUDE_DIR})
target_compile_options(fuzz-targets PRIVATE -O1)
target_link_libraries(fuzz-targets PUBLIC gnuradio-uwbphy-core PRIVATE Boost::headers fmt::fmt
                      nlohmann_json::nlohmann_json SoapySDR LibArchive::LibArchive ${MATIO_LIBRARY})
add_dependencies(fuzz-targets uwbphy-unpack)

# tools/fuzz sets this, and the sanitizers' flags.
if(UWBPHY_FUZZ)
    add_executable(uwbphy-fuzz libfuzzer_entry.cc)
    target_link_libraries(uwbphy-fuzz PRIVATE fuzz-targets)
    target_link_options(uwbphy-fuzz PRIVATE -fsanitize=fuzzer)
    target_compile_definitions(uwbphy-unpack PRIVATE UWBPHY_SANITIZED)

    # A folder at a time compiles several times sooner. The kernels include themselves.
    get_target_property(core_sources gnuradio-uwbphy-core SOURCES)
    list(FILTER core_sources EXCLUDE REGEX "/kernels/[^/]*$")
    foreach(source ${core_sources})
        file(RELATIVE_PATH folder ${lib} ${source})
        get_filename_component(folder ${folder} DIRECTORY)
        string(MAKE_C_IDENTIFIER ${folder} group)
        set_source_files_properties(${source} TARGET_DIRECTORY gnuradio-uwbphy-core
                                    PROPERTIES UNITY_GROUP ${group})
    endforeach()
    set_target_properties(gnuradio-uwbphy-core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endif()
