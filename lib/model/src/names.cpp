#include "equipath/names.hpp"

namespace equipath {
namespace {

using namespace std::string_view_literals;

constexpr std::array dofs{"ux"sv, "uy"sv, "rz"sv};
constexpr std::array strains{"engineering"sv, "green"sv, "log"sv};
constexpr std::array stresses{"conjugate"sv, "cauchy"sv};
constexpr std::array hardenings{"kinematic"sv, "isotropic"sv};
constexpr std::array methods{"auto"sv,
                             "newton-fixed"sv,
                             "newton"sv,
                             "modified-newton"sv,
                             "newton-line-search"sv,
                             "displacement"sv,
                             "riks"sv,
                             "riks-sphere"sv,
                             "complementary-load"sv};
constexpr std::array branches{"stay"sv, "switch"sv};
constexpr std::array rules{"fixed"sv, "iterations"sv, "double-halve"sv};
constexpr std::array tests{"force-and-displacement"sv, "force"sv, "displacement"sv,
                           "force-and-moment"sv};
constexpr std::array tangents{"consistent"sv, "simplified"sv, "differences"sv, "strain-modes"sv};
constexpr std::array geometries{"nonlinear"sv, "linear"sv, "second-order"sv};
constexpr std::array theories{"reissner"sv, "shear-angle"sv, "green-section"sv};
constexpr std::array stabilities{"unknown"sv, "stable"sv, "unstable"sv};
constexpr std::array kinds{"limit"sv, "bifurcation"sv};
constexpr std::array statuses{"stopped"sv, "completed"sv};
constexpr std::array signs{"tension"sv, "compression"sv};
constexpr std::array load_axes{"global"sv, "member"sv, "projected"sv};
constexpr std::array events{"slackens"sv, "engages"sv, "yields"sv, "unloads"sv, "corner"sv};
constexpr std::array outlines{"rectangle"sv, "circle"sv, "tube"sv,  "i_section"sv,
                              "channel"sv,   "tee"sv,    "angle"sv, "box"sv};
constexpr std::array residual_patterns{"eccs"sv, "lehigh"sv};

}  // namespace

Names names_of(Dof) { return dofs; }
Names names_of(StrainMeasure) { return strains; }
Names names_of(StressMeasure) { return stresses; }
Names names_of(HardeningRule) { return hardenings; }
Names names_of(Method) { return methods; }
Names names_of(Branch) { return branches; }
Names names_of(IncrementRule) { return rules; }
Names names_of(ConvergenceTest) { return tests; }
Names names_of(Tangent) { return tangents; }
Names names_of(Geometry) { return geometries; }
Names names_of(RodTheory) { return theories; }
Names names_of(Stability) { return stabilities; }
Names names_of(CriticalKind) { return kinds; }
Names names_of(Status) { return statuses; }
Names names_of(Only) { return signs; }
Names names_of(LoadAxes) { return load_axes; }
Names names_of(EventKind) { return events; }
Names names_of(Outline) { return outlines; }
Names names_of(ResidualPattern) { return residual_patterns; }

}  // namespace equipath
