// A plane model in the types of space.
#pragma once

#include "equipath/space/model.hpp"

namespace equipath::space {

// The same parts in the plane z = 0, whether or not the model is valid. Nothing is added to hold
// them in that plane. Of a section it has the constants that both dimensions know, with I as Iz.
// Shapes, fibres, moment laws, yield moments, Gauss points and pressures stay behind.
Model lifted(const equipath::Model& plane);

}  // namespace equipath::space
