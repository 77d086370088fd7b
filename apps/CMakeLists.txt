file(RELATIVE_PATH UWBPHY_PYTHON_FROM_BIN ${CMAKE_INSTALL_FULL_BINDIR} ${UWBPHY_FULL_PYTHON_DIR})
configure_file(uwbphy.in uwbphy @ONLY NEWLINE_STYLE UNIX)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/uwbphy DESTINATION ${CMAKE_INSTALL_BINDIR})

# Wireshark looks here if it has the same prefix. `uwbphy extcap` serves any other.
file(RELATIVE_PATH command_from_extcap ${CMAKE_INSTALL_FULL_LIBDIR}/wireshark/extcap
     ${CMAKE_INSTALL_FULL_BINDIR}/uwbphy)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/extcap)
file(CREATE_LINK ${command_from_extcap} ${CMAKE_CURRENT_BINARY_DIR}/extcap/uwbphy SYMBOLIC)
install(DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/extcap DESTINATION ${CMAKE_INSTALL_LIBDIR}/wireshark)

# The manual page and the completions are read off the command's own parser. Python cannot load a
# sanitized module by itself.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
    return()
endif()
set(package_source ${PROJECT_SOURCE_DIR}/python/uwbphy)
file(GLOB help_sources CONFIGURE_DEPENDS help/*.py ${package_source}/*.py ${package_source}/cli/*.py)
set(help ${CMAKE_CURRENT_BINARY_DIR}/help)
add_custom_command(
    OUTPUT ${help}/uwbphy.1 ${help}/uwbphy.bash ${help}/_uwbphy
    COMMAND ${PYTHON_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/help/write.py ${package_source}
            $<TARGET_FILE_DIR:_core> ${help}
    DEPENDS _core gnuradio-uwbphy-core ${help_sources}
    COMMENT "Writing the manual page and the shell completions"
    VERBATIM)
add_custom_target(uwbphy-help ALL DEPENDS ${help}/uwbphy.1)

set(zsh_folder site-functions)
if(CMAKE_INSTALL_PREFIX MATCHES "^/usr/?$" AND EXISTS /etc/debian_version)
    set(zsh_folder vendor-completions)
endif()
install(FILES ${help}/uwbphy.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${help}/uwbphy.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME uwbphy)
install(FILES ${help}/_uwbphy DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/${zsh_folder})
