set(package_dir ${GR_PYTHON_DIR}/gnuradio/uwbphy)
file(RELATIVE_PATH lib_from_package ${UWBPHY_FULL_PYTHON_DIR}/gnuradio/uwbphy
     ${CMAKE_INSTALL_FULL_LIBDIR})

# Three modules, so that nobody waits for UHD or GNU Radio's runtime to load without need.
pybind11_add_module(_core NO_EXTRAS bindings/core.cc bindings/engine.cc bindings/recordings.cc
                    bindings/decoders.cc bindings/ranging.cc
                    bindings/rounds.cc bindings/arrays.cc bindings/conformance.cc bindings/outputs.cc
                    bindings/signal_watch.cc)
target_link_libraries(_core PRIVATE gnuradio-uwbphy-core Threads::Threads)
# As one unit, so that pybind11 is compiled only once.
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(_core PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
pybind11_add_module(_radio NO_EXTRAS bindings/radio.cc)
target_link_libraries(_radio PRIVATE gnuradio-uwbphy-radio)
pybind11_add_module(_blocks NO_EXTRAS bindings/blocks.cc)
target_link_libraries(_blocks PRIVATE gnuradio-uwbphy)

set(built_with "GNU Radio ${Gnuradio_VERSION}, pybind11 ${pybind11_VERSION} and ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
# SoapySDR looks in its own prefix and in /usr/local by itself.
set(soapy_modules "")
if(NOT CMAKE_INSTALL_PREFIX MATCHES "^/usr(/local)?/?$" AND NOT UWBPHY_IS_BESIDE_GNURADIO)
    set(soapy_modules ${lib_from_package}/SoapySDR/modules${SOAPY_SDR_ABI_VERSION})
endif()
target_compile_definitions(_core PRIVATE "UWBPHY_BUILT_WITH=\"${built_with}\"" "UWBPHY_SOAPY_MODULES=\"${soapy_modules}\"")
# Also as text, for when it is _core that does not load.
file(CONFIGURE OUTPUT built_with.txt CONTENT "@built_with@, for Python @PYTHON_VERSION_MAJOR@.@PYTHON_VERSION_MINOR@\n" @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/built_with.txt DESTINATION ${package_dir})

foreach(module _core _radio _blocks)
    target_compile_definitions(${module} PRIVATE ${UWBPHY_PYBIND11_DEFINITIONS})
    target_compile_options(${module} PRIVATE -O1) # glue only; this halves its build time
    set_target_properties(${module} PROPERTIES INSTALL_RPATH "$ORIGIN/${lib_from_package}")
    install(TARGETS ${module} DESTINATION ${package_dir})
endforeach()

install(DIRECTORY ./ DESTINATION ${package_dir} FILES_MATCHING
        PATTERN "*.py" PATTERN "*.pyi" PATTERN py.typed PATTERN "*.lua"
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)

# Compiled once here, since whoever runs the command may have no right to write beside it.
install(CODE "
    set(package \"${package_dir}\")
    if(NOT IS_ABSOLUTE \"\${package}\")
        set(package \"\${CMAKE_INSTALL_PREFIX}/\${package}\")
    endif()
    execute_process(COMMAND \"${PYTHON_EXECUTABLE}\" -m compileall -q
                    --invalidation-mode checked-hash \"\$ENV{DESTDIR}\${package}\")")
