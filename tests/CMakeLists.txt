find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_library(FEC_LIBRARY fec REQUIRED)
include(GoogleTest)

add_subdirectory(fuzz)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cc)
list(FILTER test_sources EXCLUDE REGEX /tests/radio/)
add_executable(core-tests ${test_sources})
target_include_directories(core-tests PRIVATE ${PROJECT_SOURCE_DIR}/lib ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(core-tests PRIVATE TEST_DATA_DIR="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_compile_options(core-tests PRIVATE -O1)
target_link_libraries(core-tests PRIVATE gnuradio-uwbphy-core fuzz-targets GTest::gtest_main hwy::hwy
                      fmt::fmt nlohmann_json::nlohmann_json rapidcheck Volk::volk ${FEC_LIBRARY})
# Test files are mostly GoogleTest's headers, so they compile far sooner several at a time.
set_target_properties(core-tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 6)
gtest_discover_tests(core-tests DISCOVERY_MODE PRE_TEST PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1")

# A program of their own, since UHD is slow to load.
file(GLOB radio_test_sources CONFIGURE_DEPENDS radio/*_test.cc)
add_executable(radio-tests ${radio_test_sources})
target_include_directories(radio-tests PRIVATE ${PROJECT_SOURCE_DIR}/lib ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(radio-tests SYSTEM PRIVATE ${UHD_INCLUDE_DIRS})
target_link_libraries(radio-tests PRIVATE gnuradio-uwbphy-radio GTest::gtest_main ${UHD_LIBRARIES})
gtest_discover_tests(radio-tests DISCOVERY_MODE PRE_TEST)

# Not run from here, but built, so that the linters have its flags.
add_executable(example-loopback ${PROJECT_SOURCE_DIR}/examples/cpp/loopback.cc)
target_link_libraries(example-loopback PRIVATE gnuradio-uwbphy-core)
