// A model as an input deck for CalculiX.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "format/any_model.hpp"
#include "solvers/calculix_cards.hpp"

namespace equipath::harness {

// What the deck's steps mean, for reading their results. Step k runs from time k to k + 1.
struct DeckStep {
  calculix::Sum before{};     // the loads that the step finds
  calculix::Sum reference{};  // what it adds for each unit of the load factor
  double end_factor = 0;      // the load factor grows to this in proportion to time, unless...
  // ...this freedom is moved, and the force on it gives the factor.
  std::optional<calculix::Slot> driven{};
  std::set<calculix::Slot> reactions{};  // the held translations whose force can be told
};

struct Deck {
  std::string obstacle{};  // why CalculiX, or this adapter, cannot solve the model; else empty
  std::string text{};
  std::vector<DeckStep> steps{};
  std::set<std::size_t> printed{};  // nodes
  // The printed forces that add up to the reaction plus the load, for each translation of a joint.
  std::map<calculix::Slot, calculix::Sum> forces{};
};

inline constexpr int calculix_divisions = 16;  // of three nodes each

// For a model with divisions. Node k + 1 of the deck is node k of the model. With `buckling_modes`,
// its one step asks for that many buckling factors of the first step's loads.
// Solids are stiffened across their axis and in shear to act as rods, by `stiffening` of the usual.
Deck calculix_deck(const AnyModel& model, int buckling_modes = 0, double stiffening = 1);

}  // namespace equipath::harness
