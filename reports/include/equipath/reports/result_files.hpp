// A result for other programs. See docs/report.md.
#pragma once

#include <string>

#include "equipath/reports/wireframe.hpp"
#include "support/result_view.hpp"

namespace equipath::reports {

// A row for each state and critical point of the path, in order.
std::string path_csv(const Wireframe& frame, const ResultView& result);

// A row for each station of each member. At a jump there is one for each side.
std::string forces_csv(const Wireframe& frame, const StateView& state);

// Legacy VTK: the unloaded members as lines, with the final state, the critical states and their
// modes as data on the points. Springs and links follow as lines, if the result has their forces.
std::string result_vtk(const Wireframe& frame, const ResultView& result, const std::string& title);

// The same as an unstructured grid in XML.
std::string result_vtu(const Wireframe& frame, const ResultView& result);

}  // namespace equipath::reports
