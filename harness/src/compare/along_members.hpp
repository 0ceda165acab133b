// What two states have at the stations of their members, where the stations need not be the same.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "compare/error_norm.hpp"

namespace equipath::harness {

class AlongMembers {
 public:
  // `geometry` is that in which the expected state was solved.
  AlongMembers(const AnyModel& model, Geometry geometry, const ErrorNorm& norm,
               const StateView& value, const StateView& expected);

  // The sizes of the force and of the moment at each end, which depend on no axes and no signs.
  const std::vector<Difference>& resultants() const { return resultants_; }

  // With their signs.
  std::vector<Difference> end_forces() const { return differences(forces_, true); }
  std::vector<Difference> span_forces() const { return differences(forces_, false); }

  // Translations or rotations. None if all are zero, as in a result that only fills the lists.
  std::vector<Difference> motions(Kind kind) const;

  // How the signs differ from ours, if the section forces are right but for that. Otherwise empty.
  std::string other_convention(double tolerance) const;

 private:
  struct Sample {
    Component component{};
    std::size_t member = 0;
    double s = 0;
    bool at_end = false;
    double value = 0;
    double expected = 0;
    double slack = 0;  // by which the expected value is uncertain
    double unit = 1;   // a length, for a bimoment, which is measured against moments
  };
  void add_member(std::size_t member, const StationRecords& given, const StationRecords& wanted,
                  double axial_slack);
  void add_warping(std::size_t member, const StationRecords& given, const StationRecords& wanted);
  void add_resultants(std::size_t member, const StationRecords& given,
                      const StationRecords& wanted);
  double error_of(const Sample& sample, double sign = 1) const;
  Difference difference(const Sample& sample) const;
  std::vector<Difference> differences(const std::vector<Sample>& samples, bool at_ends) const;

  const AnyModel& model_;
  Geometry geometry_;
  const ErrorNorm& norm_;
  // A section's rotation has no one right value at a plastic hinge, or where a rod can spin.
  bool has_one_rotation_;
  std::set<std::string_view> lists_;  // that the state has
  std::vector<Difference> resultants_;
  std::vector<Sample> forces_;
  std::vector<Sample> motions_;
};

}  // namespace equipath::harness
