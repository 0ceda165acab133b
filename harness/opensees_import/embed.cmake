# The files of this package become the list in "adapters/opensees_import.hpp", so that the program
# needs no file beside it.
file(GLOB importer CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.py ${CMAKE_CURRENT_LIST_DIR}/*.tcl)
set(entries "")
foreach(script IN LISTS importer)
  cmake_path(GET script FILENAME name)
  file(READ ${script} text)
  string(APPEND entries "    {\"${name}\", R\"script(${text})script\"},\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${script})
endforeach()
file(CONFIGURE OUTPUT embedded/adapters/opensees_import.hpp @ONLY CONTENT [[
#pragma once
#include <utility>
namespace equipath::harness {
inline constexpr std::pair<const char*, const char*> opensees_import_files[] = {
@entries@};
}
]])
