# The files behind find_package(gnuradio-uwbphy).
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-uwbphy)
install(EXPORT gnuradio-uwbphy-targets NAMESPACE gnuradio:: DESTINATION ${package_dir}
        FILE gnuradio-uwbphyTargets.cmake)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/gnuradio-uwbphyConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES cmake/gnuradio-uwbphyConfig.cmake
              ${PROJECT_BINARY_DIR}/gnuradio-uwbphyConfigVersion.cmake
        DESTINATION ${package_dir})

# `cmake --install BUILD --component variables` prints this again.
if(NOT UWBPHY_IS_BESIDE_GNURADIO)
    install(CODE "message(STATUS [[The uwbphy command needs no variables. If GRC and Python do not look in this prefix, set:
     PYTHONPATH=${UWBPHY_FULL_PYTHON_DIR}
     GRC_BLOCKS_PATH=${CMAKE_INSTALL_PREFIX}/share/gnuradio/grc/blocks
   Programs that do not import gnuradio.uwbphy find the simulated radio with:
     SOAPY_SDR_PLUGIN_PATH=${CMAKE_INSTALL_PREFIX}/${UWBPHY_SOAPY_DIR}
   CMake projects find the library with:
     CMAKE_PREFIX_PATH=${CMAKE_INSTALL_PREFIX}]])" COMPONENT variables)
endif()
