# `cmake --install` and `cpack`. Nothing that is installed holds its own prefix, so it can be moved.
include(CMakePackageConfigHelpers)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/Equipath)
set(data ${CMAKE_INSTALL_DATADIR}/equipath)

install(TARGETS equipath_model equipath_solver EXPORT EquipathLibrary)
install(EXPORT EquipathLibrary NAMESPACE equipath:: DESTINATION ${package})
install(DIRECTORY lib/model/include/ lib/solver/include/ TYPE INCLUDE)

configure_package_config_file(cmake/EquipathConfig.cmake.in EquipathConfig.cmake
                              INSTALL_DESTINATION ${package} PATH_VARS data)
write_basic_package_version_file(EquipathConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/EquipathConfig.cmake
              ${PROJECT_BINARY_DIR}/EquipathConfigVersion.cmake DESTINATION ${package})

if(EQUIPATH_HARNESS)
  install(TARGETS equipath EXPORT EquipathProgram)
  install(EXPORT EquipathProgram NAMESPACE equipath:: DESTINATION ${package})
  # The headers of the last two are not public: they are there for the harness to link.
  install(TARGETS equipath_harness equipath_reference equipath_reports equipath_support
          EXPORT EquipathHarness)
  install(EXPORT EquipathHarness NAMESPACE equipath:: DESTINATION ${package})
  install(DIRECTORY harness/include/ reference/include/ TYPE INCLUDE)
  install(FILES cmake/Cases.cmake DESTINATION ${package})
  install(DIRECTORY cases DESTINATION ${data} FILES_MATCHING PATTERN *.json)
  install(DIRECTORY docs examples DESTINATION ${data} USE_SOURCE_PERMISSIONS
          PATTERN __pycache__ EXCLUDE)
  install(FILES README.md DESTINATION ${data})
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME equipath)
set(CPACK_PACKAGE_CONTACT "The Equipath project")
set(CPACK_PACKAGE_DESCRIPTION "Cases as data, independent references, and a path-following solver.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ${EQUIPATH_HARNESS})
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, libeigen3-dev, python3, tcl")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "calculix-ccx, libboost-filesystem-dev, libboost-iostreams-dev, libfmt-dev, libmuparser-dev")
include(CPack)
