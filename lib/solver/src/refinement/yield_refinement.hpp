// Refines the members whose sections yield: along them, over their sections and in time.
//
// A history cannot be carried to another mesh without an error of its own, so the whole path is
// followed again. Each level leaves about a quarter of each of the three errors. The change from
// one pass to the next is then about three times the error that remains, and serves as its
// estimate.
//
// An element is far less accurate inside than at its ends. So a station of the result becomes a
// node, unless the accuracy is coarse and the error inside its element negligible.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "elements/division.hpp"
#include "refinement/figures.hpp"
#include "sections/section_law.hpp"

namespace equipath::detail {

class YieldRefinement {
 public:
  struct Member {
    std::size_t index = 0;
    std::function<SectionLaws(int level)> laws{};
    double length = 0;
    int stations = 0;  // the equal intervals at which a result reports it
    bool hardens = false;
    bool divided = false;     // by the model
    std::set<double> cuts{};  // that its shape, its loads and its stations need
  };

  YieldRefinement() = default;
  // Gives the members' divisions what the first pass needs. Only `auto` refines its increments.
  YieldRefinement(std::vector<Member> members, std::optional<double> accuracy, bool automatic,
                  std::vector<Division>& divisions);

  // Takes down the figures of a step that has ended or stopped.
  template <class AnyResult>
  void note_step(const AnyResult& result, std::size_t step) {
    if (members_.empty()) return;
    Figures& figures = figures_.emplace_back(figures_of(result, step));
    if (!result.reason.empty()) return;
    for (const Member& member : members_) {
      const int intervals = is_fine() ? member.stations : 2;
      for (const auto& at : result.final.members[member.index]) {
        if (std::fmod(at.s * intervals, 1) == 0) figures.add(at, member.hardens);
      }
    }
  }

  // Returns whether it has prepared another pass, and otherwise gives this one its estimate. There
  // `may` be another, and there `must` be one if elastic members have been divided.
  template <class AnyResult>
  bool refine(AnyResult& result, bool may, bool must, std::vector<Division>& divisions) {
    if (members_.empty()) return must;
    if (next_pass(result.work, may, must, divisions)) return true;
    if (automatic_ && estimate_ < 1) result.error_estimate = estimate_;
    report(result.warnings);
    return false;
  }

 private:
  bool is_fine() const;
  bool next_pass(const Work& work, bool may, bool must, std::vector<Division>& divisions);
  void prepare(double motion, double grain, std::vector<Division>& divisions);
  void report(std::vector<std::string>& warnings) const;

  std::vector<Member> members_;
  double accuracy_ = 0;
  bool automatic_ = true;
  int level_ = 0;
  std::vector<Figures> figures_;  // by step
  std::vector<Figures> last_;     // of the pass before
  double last_change_ = 0;
  double estimate_ = 1;
};

}  // namespace equipath::detail
