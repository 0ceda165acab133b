// A member's unstressed half sine wave.
#pragma once

#include "frame/frame.hpp"

namespace equipath::detail {

inline bool has_bow(const space::Member& member) { return member.bow != std::array{0.0, 0.0}; }

// How the bow moves and turns the section at a fraction s of the member. That is a fraction of the
// axis before, and of the wave's length after.
Motion bow_at(const Frame& frame, std::size_t member, double s);

}  // namespace equipath::detail
