find_package(CLI11 2.1 REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(muparser 2.3 REQUIRED)
find_package(Threads REQUIRED)

equipath_library(harness . COLD UNIT_PER_FOLDER PRECOMPILE <filesystem> <fmt/format.h>)
target_link_libraries(equipath_harness
  PUBLIC equipath::solver
  PRIVATE equipath::reference equipath::reports fmt::fmt muparser::muparser Threads::Threads
          $<BUILD_INTERFACE:CLI11::CLI11>)
include(adapters/embed.cmake)
include(opensees_import/embed.cmake)

# An installed program finds the shipped cases relative to itself. Any other gets their folder from
# the target.
set(data ${CMAKE_INSTALL_DATADIR}/equipath)
file(RELATIVE_PATH data_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/equipath)
target_compile_definitions(equipath_harness INTERFACE
  $<BUILD_INTERFACE:EQUIPATH_DATA_FOLDER="${PROJECT_SOURCE_DIR}">
  $<INSTALL_INTERFACE:EQUIPATH_DATA_FOLDER="$<INSTALL_PREFIX>/${data}">)
set_property(SOURCE src/format/catalogue.cpp APPEND PROPERTY COMPILE_DEFINITIONS
  EQUIPATH_DATA_FOLDER="${PROJECT_SOURCE_DIR}" EQUIPATH_DATA_FROM_PROGRAM="${data_from_program}")
target_compile_definitions(equipath_harness PRIVATE
  EQUIPATH_VERSION="${PROJECT_VERSION}" EQUIPATH_DESCRIPTION="${PROJECT_DESCRIPTION}")
# Only this file needs CLI11. It is optimised like the rest, since the linker may give the whole
# program its copies of std::string's functions.
set_source_files_properties(src/cli/command_line.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                                                                SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(equipath app/main.cpp)
add_executable(equipath::program ALIAS equipath)
target_link_libraries(equipath PRIVATE equipath::harness)
set_target_properties(equipath PROPERTIES EXPORT_NAME program
                                          RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
equipath_configure_target(equipath)

equipath_tests(harness equipath::harness equipath::reference equipath::reports fmt::fmt)
if(TARGET harness_tests)
  target_compile_definitions(harness_tests PRIVATE EQUIPATH_PROGRAM="$<TARGET_FILE:equipath>"
                                                   EQUIPATH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  add_dependencies(harness_tests equipath)
  add_subdirectory(tests)
endif()
add_subdirectory(fuzz)
