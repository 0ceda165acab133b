// A frame on a mesh that refines itself, taken through its steps and their stages.
#pragma once

#include <optional>
#include <vector>

#include "frame/refinement.hpp"

namespace equipath::detail {

class Discretisation {
 public:
  Discretisation(const Frame& source, unsigned threads)
      : frame(source), refinement(source), threads_(threads) {}

  // Makes the mesh, without a history, and returns its unloaded state.
  Vector start();
  const Mesh& mesh() const { return *mesh_; }
  // Makes the stages of the step after those that ended at the load factors `ends`, the last of
  // them in `state`. Returns their number.
  std::size_t plan_step(const std::vector<double>& ends, const Vector& state);
  // The equations of one of those, which hold until the next call.
  Assembly& enter(std::size_t stage) { return structure_.emplace(*mesh_, stages_[stage]); }
  std::size_t freedoms() const;  // of that stage

  const Frame& frame;
  Refinement refinement;
  std::vector<std::string> warnings;  // about the last mesh

 private:
  unsigned threads_;
  std::unique_ptr<Mesh> mesh_;
  std::vector<Stage> stages_;
  std::optional<Assembly> structure_;
};

}  // namespace equipath::detail
