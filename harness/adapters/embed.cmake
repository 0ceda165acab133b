# Each NAME.py below becomes the string NAME_py in the header "adapters/NAME.hpp", so that the program
# needs no file beside it. An adapter is run with adapter.py at its head, in place of that import.
set(package ${PROJECT_SOURCE_DIR}/python/equipath)
file(GLOB scripts CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.py ${package}/adapter.py
                                    ${package}/peers/[a-z]*.py ${package}/peers/_[a-z]*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  file(READ ${script} text)
  string(REGEX REPLACE "\nfrom equipath[.a-z_]+ import (\\([^)]*\\)|[^\n]*)" "" text "${text}")
  file(CONFIGURE OUTPUT embedded/adapters/${name}.hpp @ONLY CONTENT [[
#pragma once
namespace equipath::harness {
inline constexpr const char* @name@_py = R"python(@text@)python";
}
]])
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${script})
endforeach()

# `hunt` derives from the schema of cases what it can draw.
set(schema ${PROJECT_SOURCE_DIR}/cases/schema/case.schema.json)
file(READ ${schema} text)
file(CONFIGURE OUTPUT embedded/adapters/case_schema.hpp @ONLY CONTENT [[
#pragma once
namespace equipath::harness {
inline constexpr const char* case_schema_json = R"json(@text@)json";
}
]])
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${schema})
target_include_directories(equipath_harness PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded)
