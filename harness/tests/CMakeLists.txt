# The tests that are not GoogleTest's: of the schemas, manual, layers, reports and the packages.
function(has_jsonschema found python)
  execute_process(COMMAND ${python} -c "import jsonschema" RESULT_VARIABLE status ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${found} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(EQUIPATH_TEST_PYTHON python3 VALIDATOR has_jsonschema)

# Without that Python these fail, and ctest names what it could not find.
foreach(name schemas manual links layers report baseline problems import)
  add_test(NAME harness.${name}
           COMMAND ${EQUIPATH_TEST_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(harness.${name} PROPERTIES
    ENVIRONMENT "EQUIPATH=$<TARGET_FILE:equipath>;CMAKE=${CMAKE_COMMAND}")
endforeach()

set(toolchain CMAKE=${CMAKE_COMMAND} CMAKE_GENERATOR=${CMAKE_GENERATOR} CXX=${CMAKE_CXX_COMPILER}
              CXXFLAGS=${CMAKE_CXX_FLAGS})

foreach(part Files LaterFiles Headers Programs)
  add_test(NAME release.${part}
           COMMAND ${EQUIPATH_TEST_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/release_test.py ${part})
  set_tests_properties(release.${part} PROPERTIES
    ENVIRONMENT "EQUIPATH=$<TARGET_FILE:equipath>;BUILD=${PROJECT_BINARY_DIR};${toolchain}")
endforeach()
set_tests_properties(release.Programs PROPERTIES LABELS packaging)
add_test(NAME python.package
         COMMAND ${EQUIPATH_TEST_PYTHON} -B ${PROJECT_SOURCE_DIR}/python/tests/package_test.py)
set_tests_properties(python.package PROPERTIES
  ENVIRONMENT "EQUIPATH=$<TARGET_FILE:equipath>;PYTHONPATH=${PROJECT_SOURCE_DIR}/python")

set(ways install fetch)
find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
if(DPKG_SHLIBDEPS)
  list(APPEND ways deb)
endif()
foreach(way IN LISTS ways)
  add_test(NAME packaging.${way} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/packaging/check ${way}
                                         ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(packaging.${way} PROPERTIES LABELS packaging COST 100
                                                   ENVIRONMENT "${toolchain}")
endforeach()

add_subdirectory(outside)
add_subdirectory(random)
