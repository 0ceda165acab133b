# The tests of grading that cannot be part of harness_tests.

# The variants are left to the next test, since each costs as much as its case.
add_test(NAME outside.itself
         COMMAND equipath verify --no-variants --solver-command "'$<TARGET_FILE:equipath>' solve --json")

# The default tolerances must leave room for a sound element of second order.
add_test(NAME outside.second-order COMMAND equipath verify --solver-element corotational)

# Nor may `hunt` blame it, or Equipath.
add_test(NAME outside.hunt-second-order COMMAND equipath hunt --solver-element corotational --count 60)
add_test(NAME outside.hunt-itself COMMAND equipath hunt --count 60)

# The large truss takes plain Python too long for a test.
add_test(NAME outside.python-example WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
         COMMAND equipath verify truss-arch truss-arch-green nl3 nl4 chain-opposed straight-cable nlgb4
                 --solver-command "python3 examples/python-solver/truss_solver.py")
set_tests_properties(outside.python-example PROPERTIES
  PASS_REGULAR_EXPRESSION ": 6 passed, 1 unsupported\n")

add_test(NAME outside.custom-element COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/custom-element
                                             ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
set_tests_properties(outside.custom-element PROPERTIES LABELS packaging COST 100
  ENVIRONMENT "CMAKE=${CMAKE_COMMAND};CMAKE_GENERATOR=${CMAKE_GENERATOR};CXX=${CMAKE_CXX_COMPILER};CXXFLAGS=${CMAKE_CXX_FLAGS}")

# A program of its own, since the faulty elements that it registers would stay for other tests.
add_executable(seeded_faults seeded_faults.cpp)
target_include_directories(seeded_faults PRIVATE .. ../../src)
target_link_libraries(seeded_faults PRIVATE equipath::harness equipath::support fmt::fmt GTest::gmock GTest::gtest_main)
target_compile_definitions(seeded_faults PRIVATE EQUIPATH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(seeded_faults PRIVATE -O1)
equipath_configure_target(seeded_faults)
gtest_discover_tests(seeded_faults TEST_PREFIX faults. DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)

add_executable(feature_pairs feature_pairs.cpp)
add_test(NAME outside.feature-pairs COMMAND feature_pairs)
# It takes minutes, so it is no test: see docs/hunt.md.
add_executable(mutants EXCLUDE_FROM_ALL mutants.cpp mutable_solver.cpp)
foreach(target feature_pairs mutants)
  target_include_directories(${target} PRIVATE .. ../../src)
  target_link_libraries(${target} PRIVATE equipath::harness equipath::support fmt::fmt)
  target_compile_options(${target} PRIVATE -O1)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  equipath_configure_target(${target})
endforeach()
