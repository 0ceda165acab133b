// Looking for a solver's faults with generated models. See docs/hunt.md.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "verify/verify.hpp"

namespace equipath::harness {

struct HuntOptions {
  std::size_t count = 200;
  std::uint32_t seed = 1;
  std::optional<int> divisions{};  // of the finest mesh; default: the solver's own
  bool first_only = false;  // it ends at the first model that goes wrong, and does not shrink it
  References* references = nullptr;  // to share between the hunts of several solvers
  bool shrinks = true;  // or else each model that goes wrong is a finding, as it was drawn
};

struct Finding {
  Verdict verdict = Verdict::failed;
  std::vector<std::string> features{};  // of the shrunk case
  std::string reason{};                 // as `verify` gives it
  std::size_t models = 1;               // that go wrong by this cause
  std::string name{};                   // for its file
  Json document{};
};

struct Hunt {
  // What the solver did not decline, in the plane and in space.
  std::array<std::vector<std::string>, 2> features{};
  std::size_t sound = 0;
  std::size_t unsupported = 0;
  std::size_t inconclusive = 0;
  std::size_t unexamined = 0;  // these go wrong too, but there were enough findings
  std::vector<Finding> findings{};
};

// The same seed gives the same models to solvers that support the same features.
Hunt hunt(const Producer& solver, const HuntOptions& options);

}  // namespace equipath::harness
