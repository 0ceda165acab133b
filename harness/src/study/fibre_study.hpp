// How an outside solver's fibre beams converge with elements, integration points and fibres.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "solvers/section_mesh.hpp"
#include "study/mesh_study.hpp"

namespace equipath::harness {

// Each list rises. An empty one stands for the usual values.
struct FibreOptions {
  std::vector<std::optional<Formulation>> formulations{};
  std::vector<int> points{};
  std::vector<int> fibres{};
};

using SolverWith = std::function<std::unique_ptr<Producer>(const FibreBeams&)>;

// Varies each of the three in turn, on the meshes of `study`, and fills MeshStudy::fibre_beams.
void study_fibres(MeshStudy& study, const Run& run, const MeshOptions& mesh, FibreOptions options,
                  const SolverWith& solver_with);

}  // namespace equipath::harness
