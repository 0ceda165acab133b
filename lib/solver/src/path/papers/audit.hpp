// Tests the steps of a method that has no test of its own: gives each of its states its stability,
// locates the critical points that it steps over, and warns of what it may have missed. None of
// this changes the method's steps or counts as its work.
#pragma once

#include "path/recorder.hpp"

namespace equipath::detail {

class Audit {
 public:
  // It starts at the recorder's last state. States that are not in equilibrium get only their
  // index.
  Audit(Structure& structure, PathRecorder& recorder, Vector ground, bool in_equilibrium);

  // Adds a state to the path.
  void add(const Vector& state, std::vector<double> residuals);

 private:
  PathPoint examine(const Vector& state) const;
  const char* doubt_about(PathPoint& end);
  bool nears_singularity(const Arc& arc) const;

  Structure& structure_;
  PathRecorder& recorder_;
  Tracker tracker_;
  bool in_equilibrium_;
  PathPoint last_;
  double last_load_change_ = 0;
};

}  // namespace equipath::detail
