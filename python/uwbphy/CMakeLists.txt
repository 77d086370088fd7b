set(package_dir ${GR_PYTHON_DIR}/gnuradio/uwbphy)
file(RELATIVE_PATH lib_from_package ${UWBPHY_FULL_PYTHON_DIR}/gnuradio/uwbphy
     ${CMAKE_INSTALL_FULL_LIBDIR})

# Two modules, so that the command and the plain functions do not load GNU Radio's runtime.
pybind11_add_module(_core NO_EXTRAS bindings/core.cc bindings/engine.cc)
target_link_libraries(_core PRIVATE gnuradio-uwbphy-core)
pybind11_add_module(_blocks NO_EXTRAS bindings/blocks.cc)
target_link_libraries(_blocks PRIVATE gnuradio-uwbphy)

set(built_with "GNU Radio ${Gnuradio_VERSION}, pybind11 ${pybind11_VERSION} and ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
foreach(module _core _blocks)
    target_compile_definitions(${module} PRIVATE "UWBPHY_BUILT_WITH=\"${built_with}\"")
    target_compile_options(${module} PRIVATE -O1) # glue only; this halves its build time
    set_target_properties(${module} PROPERTIES INSTALL_RPATH "$ORIGIN/${lib_from_package}")
    install(TARGETS ${module} DESTINATION ${package_dir})
endforeach()

install(DIRECTORY ./ DESTINATION ${package_dir} FILES_MATCHING
        PATTERN "*.py" PATTERN "*.pyi" PATTERN py.typed
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
