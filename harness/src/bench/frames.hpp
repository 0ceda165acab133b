// The benchmark's models. They have no settings, and units are N and m, unless they say otherwise.
#pragma once

#include <utility>

#include "equipath/space/model.hpp"

namespace equipath::harness {

Model nlgb4();
Model lee_frame();
space::Model bend_45();

// It has half as many bays as storeys, rounded up. Its joints carry weight, and those on the left
// wind.
Model tall_frame(int storeys);
int bays_for(int storeys);
std::size_t top_left_joint(int storeys);

// With four corotational elements in each member, in ten equal steps.
Model meshed_tall_frame(int storeys);

// Square in plan. The wind on one face grows from corner to corner, so that it twists.
space::Model space_frame(int bays, int storeys);
std::pair<int, int> size_of(const space::Model& frame);  // its bays and storeys

// The tall frame with two crossed rods in every panel, under its weight and then under wind.
Model braced_frame(int storeys, std::optional<Only> only);

// The tall frame under its weight, and then pushed until its roof has drifted by a share of its
// height. The push grows from floor to floor, and the columns are stronger than the beams.
Model hinging_frame(int storeys, bool yields);  // to 4%, with a yield moment
Model steel_frame(int storeys);                 // to 2.5%, of I-sections that yield, to 1e-3

// A rail on a spring at each sleeper, under its weight and then under wheels at uneven distances.
Model rail(int springs, std::optional<Only> only);

// Heavy cables, a little longer than their chords, on a saddle. `lines` run each way.
space::Model cable_net(int lines);

}  // namespace equipath::harness
