# Seeded random frames. Only the printing of one as a case file needs the harness.
add_library(random_frame_kinds STATIC builder.cpp disguise.cpp elastic_kinds.cpp frames.cpp
                                      limit_analysis.cpp plastic_kinds.cpp one_sided_kinds.cpp
                                      space_builder.cpp space_rods.cpp space_structures.cpp
                                      furnished_kinds.cpp thin_walled_kinds.cpp)
target_link_libraries(random_frame_kinds PUBLIC equipath::model PRIVATE glpk)
target_include_directories(random_frame_kinds PUBLIC ${PROJECT_SOURCE_DIR}/lib/model/src)
equipath_precompile(random_frame_kinds <random>)

add_library(random_trials STATIC falls.cpp judge.cpp relations.cpp steel_judge.cpp steel_kinds.cpp
                                 textbook.cpp trials.cpp)
target_link_libraries(random_trials PUBLIC random_frame_kinds equipath::solver equipath::reference)
equipath_precompile(random_trials <random> <variant>)

add_executable(random_frames random_frames.cpp)
target_link_libraries(random_frames PRIVATE random_trials)

add_executable(random_case random_case.cpp)
target_include_directories(random_case PRIVATE ../../src)
target_link_libraries(random_case PRIVATE random_trials equipath::harness equipath::support)

foreach(target random_frame_kinds random_trials random_frames random_case)
  equipath_configure_target(${target})
  target_compile_options(${target} PRIVATE -O0)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
set_source_files_properties(limit_analysis.cpp PROPERTIES COMPILE_OPTIONS -O1
                                                          SKIP_PRECOMPILE_HEADERS ON)
target_link_libraries(harness_tests PRIVATE random_trials)

add_test(NAME random.frames COMMAND random_frames --count 100)
add_test(NAME random.space_frames COMMAND random_frames --space --count 20)
add_test(NAME random.words COMMAND random_frames --words --count 20)
add_test(NAME random.sweeps COMMAND random_frames --sweeps --count 100)
add_test(NAME random.steel_frames COMMAND random_frames --steel --count 20)
# A heated, redundant truss whose first tangent needs the scales of its own forces.
add_test(NAME random.steel_truss COMMAND random_frames --steel --seed 395 --count 1)
