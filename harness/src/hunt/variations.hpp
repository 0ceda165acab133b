// Changes to a case that follow from its schema alone, so that a new key needs no code here.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "format/any_model.hpp"
#include "hunt/generator.hpp"

namespace equipath::harness {

enum class Variation : std::uint8_t {
  another_key,    // a key that is absent gets a value of its type
  another_word,   // a keyword or a flag takes another of its values
  repeat,         // an entry of a list or of a table comes twice
  both_ends,      // what holds for one end of a member holds for the other too
  to_an_end,      // a fraction of a member becomes 0 or 1
  coincide,       // a name becomes another of its kind
  unequal_sizes,  // a number grows or shrinks a hundredfold, or a load vanishes
};

// Makes one change of that kind that gives a valid and different continuum problem, and that
// `allows` agrees to. Returns the key that it changed, or nothing if it found no such change.
std::string vary(Json& document, Variation variation, Draws& draws,
                 const std::function<bool(const AnyModel&)>& allows);

}  // namespace equipath::harness
