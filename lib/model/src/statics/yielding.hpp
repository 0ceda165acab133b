// What the section forces along a path say about the yielding of a beam.
//
// A section is a set of spots, each with a share of the area. Under the strains e = (ε, κy, κz) a
// spot has the strain g·e, and its stress σ adds σ g times its share to F = (N, My, Mz). Stresses
// and strains are in units of those at yield, and g = (1, z, -y) is in units of the radii of
// gyration. So an elastic section has F = e. A yield moment is a single spot with g = (0, 0, 1).
#pragma once

#include "statics/audit.hpp"

namespace equipath::space::statics {

// The relative error by which a beam whose yielding spreads is refined, unless the model says.
inline constexpr double spread_accuracy = 1e-5;

class Yielding {
 public:
  // Plastic strains (ε, κy, κz), and bounds on their errors.
  struct Flow {
    Vector3 strain{};
    Vector3 error{};
  };

  Yielding(const Audit& audit, std::size_t member, const std::vector<Station>& stations);

  // The mean of the piece between two stations. It is empty if the forces do not decide it, as at a
  // plastic hinge, or if the path lacks them.
  std::optional<Flow> flow(const Station& a, const Station& b);

  // |M| over the yield moment, at the fraction s.
  double usage(double s, double M) const;
  // A lower bound on a station's forces over those that its fibres carry when all have yielded.
  double plastic_usage(const Station& at) const;

  std::optional<double> yield_moment;
  bool in_fibres = false;
  bool hardens = false;

 private:
  struct Spot {
    Vector3 g;
    double share;
    double residual = 0;  // stress
  };
  // What turns section forces into F, e into strains, and (1, z, -y) into g.
  struct Units {
    Vector3 per_force;
    Vector3 strain;
    Vector3 per_arm{};
  };

  Units units_at(double s) const;
  std::vector<Spot> spots_at(double s, int cells) const;
  bool stays_elastic(double s, const std::vector<Vector3>& forces, double factor) const;
  std::vector<Vector3> replay(const std::vector<Spot>& spots, const std::vector<Vector3>& forces,
                              double factor) const;
  std::optional<Flow> flow_at(double s) const;

  const Audit& audit_;
  const Section* section_ = nullptr;
  bool reported_ = false;  // the result says that the beam has yielded
  // Its stations in each state up to the present one. It is empty if they are needed and lacking.
  std::vector<std::vector<Station>> past_;
  // Where the last piece ended, unless at a jump. The next one need not replay that section.
  const Station* reached_ = nullptr;
  Flow last_;
};

}  // namespace equipath::space::statics
