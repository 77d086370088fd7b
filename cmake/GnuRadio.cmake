# Picks the GNU Radio to build against, and by default installs beside it.

# Nobody has this version, so this lists the candidates in the order of the search and loads none:
# the package of an unsupported version could fail with errors of its own.
find_package(Gnuradio 0.0.0.1 EXACT CONFIG QUIET)
set(candidates "")
foreach(config version IN ZIP_LISTS Gnuradio_CONSIDERED_CONFIGS Gnuradio_CONSIDERED_VERSIONS)
    get_filename_component(folder "${config}" DIRECTORY)
    get_filename_component(folder "${folder}" REALPATH)
    if(NOT candidates)
        set(gnuradio_version ${version})
        set(gnuradio_dir "${folder}")
    endif()
    list(APPEND candidates "${version} in ${folder}")
endforeach()
list(REMOVE_DUPLICATES candidates)

set(needs "gr-uwbphy needs GNU Radio 3.10.x with its development files")
if(NOT candidates)
    message(FATAL_ERROR "${needs}, and found none. tools/packages.txt lists the Debian packages.")
endif()
list(POP_FRONT candidates found)
set(others "")
if(candidates)
    list(JOIN candidates ", and " others)
    set(others " There is also ${others}; choose with -DGnuradio_DIR=FOLDER.")
endif()
if(NOT gnuradio_version MATCHES "^3\\.10\\.")
    message(FATAL_ERROR "${needs}, and found ${found}.${others}")
endif()
message(STATUS "Using GNU Radio ${found}.${others}")
set(Gnuradio_DIR "${gnuradio_dir}" CACHE PATH "The folder of GnuradioConfig.cmake" FORCE)

# Its prefix is read off its own place, since the programs on the path may be another's.
string(REGEX REPLACE "/lib(32|64)?(/[^/]+)?/cmake/gnuradio$" "" gnuradio_prefix "${gnuradio_dir}")
if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT AND NOT gnuradio_prefix STREQUAL gnuradio_dir)
    set(CMAKE_INSTALL_PREFIX "${gnuradio_prefix}" CACHE PATH "Install prefix" FORCE)
endif()
get_filename_component(real_prefix "${CMAKE_INSTALL_PREFIX}" REALPATH)
string(COMPARE EQUAL "${real_prefix}" "${gnuradio_prefix}" UWBPHY_IS_BESIDE_GNURADIO)
include(GNUInstallDirs)

set(given_python_dir "${GR_PYTHON_DIR}")
find_package(Gnuradio REQUIRED CONFIG) # after the prefix, from which it guesses GR_PYTHON_DIR

execute_process(
    COMMAND "${PYTHON_EXECUTABLE}" -I -c
            "import gnuradio, pathlib; print(pathlib.Path(gnuradio.__file__).resolve().parents[1])"
    OUTPUT_VARIABLE gnuradio_site OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)

# For /usr on Debian that guess is a folder in which Python never looks.
string(FIND "${gnuradio_site}" "${gnuradio_prefix}/" place)
if(UWBPHY_IS_BESIDE_GNURADIO AND place EQUAL 0 AND NOT given_python_dir)
    file(RELATIVE_PATH GR_PYTHON_DIR "${gnuradio_prefix}" "${gnuradio_site}")
endif()

# Modules see each other's types only if pybind11 gives their registries the same name.
# conda-forge builds GNU Radio without the compiler's tags in that name.
set(UWBPHY_PYBIND11_DEFINITIONS "")
file(GLOB runtime_modules "${gnuradio_site}/gnuradio/gr/gr_python*.so")
foreach(module IN LISTS runtime_modules)
    file(STRINGS "${module}" untagged REGEX "__pybind11_internals_v[0-9]+__" LIMIT_COUNT 1)
    if(untagged)
        set(UWBPHY_PYBIND11_DEFINITIONS PYBIND11_COMPILER_TYPE="" PYBIND11_STDLIB="" PYBIND11_BUILD_ABI="")
    endif()
endforeach()

if(IS_ABSOLUTE "${GR_PYTHON_DIR}")
    set(UWBPHY_FULL_PYTHON_DIR "${GR_PYTHON_DIR}")
else()
    set(UWBPHY_FULL_PYTHON_DIR "${CMAKE_INSTALL_PREFIX}/${GR_PYTHON_DIR}")
endif()
message(STATUS "Installing into ${CMAKE_INSTALL_PREFIX}, and for ${PYTHON_EXECUTABLE} into ${UWBPHY_FULL_PYTHON_DIR}")
