# find_package(Equipath) for the wheel, which has the program and the cases but no libraries.
# It gives equipath::program and the function equipath_add_cases().
cmake_path(SET _equipath_program NORMALIZE "${CMAKE_CURRENT_LIST_DIR}/../../../bin/equipath")
# pip chooses where the package goes, so the program is asked where its cases are.
execute_process(COMMAND "${_equipath_program}" list nafems/nlgb4 --json
                OUTPUT_VARIABLE _equipath_listed COMMAND_ERROR_IS_FATAL ANY)
string(JSON _equipath_case GET "${_equipath_listed}" cases 0 file)
cmake_path(SET _equipath_cases NORMALIZE "${_equipath_case}/../..")
set_property(GLOBAL PROPERTY EQUIPATH_CASES_DIR "${_equipath_cases}")

if(NOT TARGET equipath::program)
  add_executable(equipath::program IMPORTED)
  set_target_properties(equipath::program PROPERTIES IMPORTED_LOCATION "${_equipath_program}")
endif()
include("${CMAKE_CURRENT_LIST_DIR}/Cases.cmake")
