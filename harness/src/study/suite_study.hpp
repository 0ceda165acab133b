// The methods over many cases.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "study/solver_study.hpp"

namespace equipath::harness {

struct SuiteStudy {
  std::vector<SolverStudy> cases{};
  std::vector<std::string> left_out{};  // the cases that nothing solves to the end
  Sheet thesis{};
};

// Each case as written, without its runs and without sweeps.
SuiteStudy study_suite(const std::vector<Case>& cases, const Producer& producer,
                       SolverOptions options);

// costs[case][method], which is empty unless the method arrived.
std::vector<std::vector<std::optional<double>>> costs(const SuiteStudy& suite,
                                                      std::size_t Work::*counter);

Sheet profile_sheet(const SuiteStudy& suite);
Sheet outcomes_sheet(const SuiteStudy& suite);

std::string explanation(const SuiteStudy& suite);
std::string as_text(const SuiteStudy& suite);
std::string as_latex(const SuiteStudy& suite, const std::string& title);
std::string as_json(const SuiteStudy& suite, const Producer& producer);

}  // namespace equipath::harness
