find_package(Boost 1.74 REQUIRED)

# The references never link the solver that they judge.
equipath_library(reference . UNIT_PER_FOLDER)
target_link_libraries(equipath_reference PUBLIC equipath::model PRIVATE Eigen3::Eigen Boost::headers)

equipath_tests(reference equipath::reference)
