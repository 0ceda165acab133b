# equipath_add_cases([PROGRAM target] [FOLDER folder] [PREFIX text] [BASELINE file]
#                    [ARGUMENTS argument...])
#
# Adds a test for each case file in FOLDER, by default the shipped cases. The test PREFIX + NAME
# runs `PROGRAM verify FILE ARGUMENTS`. It is skipped unless the case is graded in full. With a
# BASELINE it fails only if the case has got worse, and a known failure is skipped.
function(equipath_add_cases)
  cmake_parse_arguments(PARSE_ARGV 0 given "" "PROGRAM;FOLDER;PREFIX;BASELINE" ARGUMENTS)
  if(NOT given_PROGRAM)
    set(given_PROGRAM equipath::program)
  endif()
  if(NOT given_FOLDER)
    get_property(given_FOLDER GLOBAL PROPERTY EQUIPATH_CASES_DIR)
  endif()
  if(NOT given_PREFIX)
    set(given_PREFIX case.)
  endif()
  cmake_path(ABSOLUTE_PATH given_FOLDER NORMALIZE)
  file(GLOB_RECURSE files RELATIVE "${given_FOLDER}" CONFIGURE_DEPENDS "${given_FOLDER}/*.json")
  list(FILTER files EXCLUDE REGEX "\\.schema\\.json$")
  if(given_BASELINE)
    cmake_path(ABSOLUTE_PATH given_BASELINE NORMALIZE)
    file(RELATIVE_PATH baseline "${given_FOLDER}" "${given_BASELINE}")
    list(REMOVE_ITEM files "${baseline}")
    list(APPEND given_ARGUMENTS --baseline "${given_BASELINE}")
  endif()
  # ctest skips whatever matches, whatever the exit status. So a regression must not match.
  set(skipped ": 0 passed, 1 (skipped|unsupported|partial)\n")
  if(given_ARGUMENTS MATCHES "(^|;)--baseline[;=]")
    set(skipped ": 0 passed, 1 [^e][a-z]+\nagainst the baseline: 0 worse")
  endif()
  foreach(file IN LISTS files)
    string(REGEX REPLACE "\\.json$" "" name "${given_PREFIX}${file}")
    add_test(NAME "${name}"
             COMMAND ${given_PROGRAM} verify "${given_FOLDER}/${file}" ${given_ARGUMENTS})
    set_tests_properties("${name}" PROPERTIES LABELS cases SKIP_REGULAR_EXPRESSION "${skipped}")
  endforeach()
endfunction()
