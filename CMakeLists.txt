cmake_minimum_required(VERSION 3.25)
project(Equipath VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Verification suite and reference solver for nonlinear trusses and frames")

option(EQUIPATH_HARNESS "Build the references, the reports and the program" ${PROJECT_IS_TOP_LEVEL})
option(EQUIPATH_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(EQUIPATH_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_CXX_EXTENSIONS OFF)
  include(cmake/Ccache.cmake)
endif()

string(COMPARE EQUAL "${PROJECT_IS_TOP_LEVEL} ${CMAKE_BUILD_TYPE}" "ON Release" is_own_release)
option(EQUIPATH_UNITY "Compile many files as one: a faster first build, and slower later ones"
       ${is_own_release})

include(GNUInstallDirs)
include(cmake/Targets.cmake)

if(EQUIPATH_TESTS)
  enable_testing()
  find_package(GTest REQUIRED)
  include(GoogleTest)
endif()

# Eigen 5 refuses a request for 3.4, so none is made.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Equipath needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()

add_subdirectory(lib)
if(EQUIPATH_HARNESS)
  foreach(part reference support reports harness cases)
    add_subdirectory(${part})
  endforeach()
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
endif()
