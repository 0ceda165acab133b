// What the section forces along a path say about the yielding of a beam.
#pragma once

#include "statics/audit.hpp"

namespace equipath::space::statics {

// The relative error by which a beam that yields fibre by fibre is refined, unless the model says.
inline constexpr double fibre_accuracy = 1e-5;

class Yielding {
 public:
  // The mean plastic curvature of a piece, and a bound on its error.
  struct Flow {
    double curvature = 0;
    double error = 0;
  };

  Yielding(const Audit& audit, std::size_t member, const std::vector<Station>& stations);

  // Whether the piece between two stations may have a plastic strain that flow() does not give.
  bool is_unknown(const Station& a, const Station& b) const;
  // A yield moment with hardening gives one curvature for each history of the moment.
  Flow flow(const Station& a, const Station& b) const;

  // |M| over the yield moment, at the fraction s.
  double usage(double s, double M) const;
  // Checks a station of a beam that yields fibre by fibre against what its section can carry.
  void check_fibres(const Station& at, Claim claim) const;

  std::optional<double> yield_moment;
  bool in_fibres = false;
  bool hardens = false;

 private:
  // A point of the section, with its residual stress as a share of the yield stress.
  struct Spot {
    double y;
    double z;
    double area;
    double residual = 0;
  };

  std::vector<Spot> spots_at(double s, int cells) const;
  double elastic_usage(const std::vector<Spot>& spots, double s, const Wrench& forces) const;
  double plastic_usage(const Station& at) const;

  const Audit& audit_;
  std::size_t m_;
  const Section* section_ = nullptr;
  bool reported_ = false;  // the result says that the beam has yielded
  // Its stations in each state up to the present one. It is empty if the path lacks them.
  std::vector<std::vector<Station>> past_;
};

}  // namespace equipath::space::statics
