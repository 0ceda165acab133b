// The methods side by side. See docs/studies.md.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "format/case.hpp"
#include "solvers/producer.hpp"
#include "study/arrival.hpp"
#include "study/measure.hpp"

namespace equipath::harness {

struct SolverOptions {
  std::vector<Method> methods{};            // default: all
  std::optional<double> first_increment{};  // default: a tenth of each step's largest load factor
  double tolerance = 1e-8;
  bool sweeps = true;
};

struct Trial {
  Method method = Method::automatic;
  double first_increment = 0;  // in the last step
  double tolerance = 0;
  Answer answer{};  // in the sweeps, without its path
  Outcome outcome{};
};

struct SolverStudy {
  std::string name{};  // of the case
  AnyModel model{};
  AnyFreedom watched{};
  Answer truth{};
  std::string no_reference{};  // why `truth` is only our own `auto`
  double mesh_error = 0;       // which no method is blamed for
  std::vector<Trial> trials{};
  std::vector<Trial> increment_sweep{};
  std::vector<Trial> tolerance_sweep{};
};

// Without a truth that gets to the end, there are no trials.
SolverStudy study_solvers(const Case& source, const Producer& producer,
                          const SolverOptions& options);

// The median over the increments.
std::optional<double> observed_rate(const ResultView& result);

Cell iterations_or_failure(const Trial& trial);
Sheet trials_sheet(const std::vector<Trial>& trials);

// A row for each method, with its iterations or its failure at each value of `swept`.
Sheet sweep_sheet(const std::vector<Trial>& trials, double Trial::*swept);

std::string explanation(const SolverStudy& study);
std::string as_text(const SolverStudy& study);
std::string as_latex(const SolverStudy& study, const std::string& title);
Sheet all_trials_sheet(const std::vector<SolverStudy>& studies);  // sweeps included
void write_study(JsonWriter& json, const SolverStudy& study);     // into an open object
std::string as_json(const SolverStudy& study, const Sheet& thesis, const Producer& producer);

}  // namespace equipath::harness
