file(RELATIVE_PATH UWBPHY_PYTHON_FROM_BIN ${CMAKE_INSTALL_FULL_BINDIR} ${UWBPHY_FULL_PYTHON_DIR})
configure_file(uwbphy.in uwbphy @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/uwbphy DESTINATION ${CMAKE_INSTALL_BINDIR})

# Wireshark looks here if it has the same prefix. `uwbphy extcap` serves any other.
set(extcap_dir ${CMAKE_INSTALL_FULL_LIBDIR}/wireshark/extcap)
file(RELATIVE_PATH command_from_extcap ${extcap_dir} ${CMAKE_INSTALL_FULL_BINDIR}/uwbphy)
install(CODE "file(MAKE_DIRECTORY \"\$ENV{DESTDIR}${extcap_dir}\")
              file(CREATE_LINK \"${command_from_extcap}\" \"\$ENV{DESTDIR}${extcap_dir}/uwbphy\" SYMBOLIC)
              list(APPEND CMAKE_INSTALL_MANIFEST_FILES \"${extcap_dir}/uwbphy\")")
