# What scikit-build-core adds to the Python files of the wheel: the program, and the cases beside it.
cmake_minimum_required(VERSION 3.25)
project(EquipathWheel LANGUAGES NONE)

set(EQUIPATH_PROGRAM "" CACHE FILEPATH "The program, if it is built already")
if(NOT EQUIPATH_PROGRAM)
  enable_language(CXX)
  set(CMAKE_CXX_EXTENSIONS OFF)
  set(EQUIPATH_HARNESS ON CACHE BOOL "")
  set(EQUIPATH_UNITY ON CACHE BOOL "")
  add_subdirectory(.. equipath EXCLUDE_FROM_ALL)
  add_custom_target(program ALL)
  add_dependencies(program equipath)
  set(EQUIPATH_PROGRAM $<TARGET_FILE:equipath>)
endif()

install(PROGRAMS ${EQUIPATH_PROGRAM} DESTINATION bin RENAME equipath)
install(DIRECTORY ../cases DESTINATION share/equipath FILES_MATCHING PATTERN *.json)

# CMake looks beside each folder of PATH, so it finds these once the environment is active.
include(CMakePackageConfigHelpers)
write_basic_package_version_file(EquipathConfigVersion.cmake VERSION ${SKBUILD_PROJECT_VERSION}
                                 COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES EquipathConfig.cmake ../cmake/Cases.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/EquipathConfigVersion.cmake
        DESTINATION ${SKBUILD_DATA_DIR}/share/cmake/Equipath)
