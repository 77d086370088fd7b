# Gives gnuradio::gnuradio-uwbphy (the blocks) and gnuradio::gnuradio-uwbphy-core (all else).
include(CMakeFindDependencyMacro)
if(NOT CMAKE_C_COMPILER_LOADED)
    enable_language(C) # GNU Radio's package needs it
endif()
find_dependency(Gnuradio 3.10)
include("${CMAKE_CURRENT_LIST_DIR}/gnuradio-uwbphyTargets.cmake")
