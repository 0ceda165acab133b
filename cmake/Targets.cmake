# What every target of the project has in common.

function(equipath_configure_target target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  # GCC 12 falsely reports an overlap in "text" + std::string.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow
                                           $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
                                           $<$<BOOL:${EQUIPATH_WERROR}>:-Werror>)
endfunction()

# equipath_precompile(TARGET HEADER...): these headers, and the standard ones that most files use.
# Only other projects' headers belong here, since a change to one rebuilds the whole target.
function(equipath_precompile target)
  target_precompile_headers(${target} PRIVATE
    <algorithm> <array> <chrono> <cmath> <functional> <map> <memory> <mutex> <numeric> <optional>
    <set> <span> <stdexcept> <string> <vector> ${ARGN})
  # For ccache, which could otherwise never reuse Clang's.
  target_compile_options(${target} PRIVATE
    "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")
endfunction()

# equipath_library(NAME FOLDER [COLD] [UNIT_PER_FOLDER] [PRECOMPILE HEADER...]):
# the target equipath::NAME, from the sources under FOLDER/src, with FOLDER/include as its interface.
#
# COLD is for code that mostly handles strings, which more than -O1 only makes slower to compile.
# Under EQUIPATH_UNITY the library is one unit, or one for each folder in src, so that each template
# is instantiated once. Names that are private to a file must therefore differ within a unit.
function(equipath_library name folder)
  cmake_parse_arguments(PARSE_ARGV 2 given "COLD;UNIT_PER_FOLDER" "" PRECOMPILE)
  cmake_path(ABSOLUTE_PATH folder NORMALIZE)
  set(target equipath_${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/src/*.cpp)
  add_library(${target} STATIC ${sources})
  add_library(equipath::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target}
    PUBLIC $<BUILD_INTERFACE:${folder}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE ${folder}/src)
  equipath_configure_target(${target})
  # Without the first, position-independent code may not inline its own functions.
  target_compile_options(${target} PRIVATE -fno-semantic-interposition
                                           $<$<AND:$<BOOL:${given_COLD}>,$<CONFIG:Release>>:-O1>)

  if(EQUIPATH_UNITY)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  endif()
  if(given_UNIT_PER_FOLDER)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
    foreach(source IN LISTS sources)
      cmake_path(GET source PARENT_PATH parent)
      cmake_path(GET parent FILENAME group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
  endif()
  if(given_UNIT_PER_FOLDER OR NOT EQUIPATH_UNITY)
    equipath_precompile(${target} ${given_PRECOMPILE})
  endif()
endfunction()

# equipath_tests(NAME LIBRARY...): the program NAME_tests, from every source under tests/.
# The tests themselves are not optimised: they compile three times faster, and the work is in the
# libraries.
function(equipath_tests name)
  if(NOT EQUIPATH_TESTS)
    return()
  endif()
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS tests/*_test.cpp)
  add_executable(${name}_tests ${sources})
  target_include_directories(${name}_tests PRIVATE tests src)
  target_link_libraries(${name}_tests PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  target_compile_options(${name}_tests PRIVATE -O0)
  equipath_configure_target(${name}_tests)
  equipath_precompile(${name}_tests <filesystem> <random> <gmock/gmock.h>)
  gtest_discover_tests(${name}_tests TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST
                       DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
endfunction()
