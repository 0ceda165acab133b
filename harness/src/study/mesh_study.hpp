// Accuracy against mesh. See docs/studies.md.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "equipath/reports/convergence.hpp"
#include "format/case.hpp"
#include "solvers/producer.hpp"
#include "study/measure.hpp"

namespace equipath::harness {

struct MeshOptions {
  std::vector<std::string> elements{};  // default: all that apply
  std::vector<int> divisions{};         // rising; default: as many as the model's size allows
  std::optional<int> order{};
  std::string quantity{};  // default: the error is the worst of the final state
  double target = 1e-6;
  bool use_reference = true;
  bool orders_only = false;  // no modelling gaps, no sweep of the order, no care for timing
  bool sweeps = true;        // of the order of `exact`, and in search of the coarsest mesh
  std::string shown{};  // the value in the tables, if there is no `quantity`; default: a large one
};

struct MeshPoint {
  int divisions = 1;
  std::optional<int> order{};
  std::size_t elements = 0;
  Work work{};
  std::optional<double> value{};        // of the study's quantity
  std::optional<double> error{};        // against the element's theory, or the extrapolated value
  std::optional<double> total_error{};  // against Reissner's rod
  std::string failure{};
};

struct MeshSeries {
  std::string element{};  // for an outside solver, its name
  RodTheory theory = RodTheory::reissner;
  std::vector<MeshPoint> meshes{};
  double floor = 0;  // below which round-off and the reference blur an error
  std::optional<double> observed_order{};
  std::optional<double> modelling_gap{};  // from its theory to Reissner's
  std::optional<MeshPoint> coarsest{};    // that reaches the target
  std::string no_reference{};             // why there is none; then `limit` stands in for it
  reports::Extrapolation limit{};
  std::string note{};  // why a figure is missing
};

struct ModellingGap {
  std::string effect{};
  std::string between{};
  double size = 0;
};

struct MeshStudy {
  std::string quantity{};
  std::string measure{};  // what an error is, in words
  double target = 0;
  std::vector<MeshSeries> series{};
  std::vector<std::pair<std::string, std::string>> refused{};  // element and reason
  std::vector<MeshPoint> orders{};                             // `exact`, on one mesh
  std::vector<ModellingGap> gaps{};
  std::optional<AnyResult> reference{};  // for the theory of the first series
  Sheet fibre_beams{};                   // see study/fibre_study.hpp
};

// Our own elements are studied one by one. Any other producer is one series, unless elements are
// given. Throws InputError if no element applies.
MeshStudy study_mesh(const Run& run, const Producer& producer, const MeshOptions& options);

Sheet series_sheet(const MeshStudy& study);
Sheet meshes_sheet(const MeshStudy& study);
Sheet orders_sheet(const MeshStudy& study);
Sheet gaps_sheet(const MeshStudy& study);
Sheet refused_sheet(const MeshStudy& study);

std::string explanation(const MeshStudy& study);  // of the tables, in a few sentences
std::string as_text(const MeshStudy& study);
std::string as_latex(const MeshStudy& study, const std::string& title);
std::string as_csv(const MeshStudy& study);
std::string as_json(const MeshStudy& study, const Case& source, const Producer& producer);

}  // namespace equipath::harness
