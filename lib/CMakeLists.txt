find_package(Threads REQUIRED)

equipath_library(model model)

equipath_library(solver solver UNIT_PER_FOLDER PRECOMPILE <Eigen/Core>)
# Each of these takes as long to compile as a whole folder, and can have a core to itself.
set(heaviest elements/plane/exact elements/plane/corotating api/check_element
             elements/space/corotational frame/condensation)
list(TRANSFORM heaviest REPLACE ".+" "solver/src/\\0.cpp")
set_source_files_properties(${heaviest} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(equipath_solver PUBLIC equipath::model Eigen3::Eigen PRIVATE Threads::Threads)

equipath_tests(lib equipath::solver)
if(TARGET lib_tests)
  target_include_directories(lib_tests PRIVATE solver/src)
endif()
