# What `cmake --install` and `cpack` deliver. Whatever is installed must keep working in later
# releases, so of the headers only include/ is.

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Osier)

# Libraries outside the system's folders are found where they were at the build.
set_target_properties(osier osier_library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS osier)
install(TARGETS osier_library EXPORT OsierTargets)
install(DIRECTORY include/osier TYPE INCLUDE)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/osier PATTERN results EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/osier)
install(FILES docker/osier.slurm DESTINATION ${CMAKE_INSTALL_DATADIR}/osier/docker)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/osier)

install(EXPORT OsierTargets NAMESPACE Osier:: DESTINATION ${package_folder})
configure_package_config_file(cmake/OsierConfig.cmake.in OsierConfig.cmake
                              INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(OsierConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/OsierConfig.cmake ${PROJECT_BINARY_DIR}/OsierConfigVersion.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Osier developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# mpirun and Open MPI's settings, and a BLAS at which MUMPS is fast.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libopenblas0")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libopenmpi-dev, cmake, gmsh, paraview")
include(CPack)
