// Where the path of a yielding frame has a corner that a reader is told of: a bar or a hinge
// changes its state, or a member first yields. A fibre is no event.
#pragma once

#include <cstdint>
#include <vector>

#include "corrector.hpp"

namespace equipath::reference::yielding {

class Regimes {
 public:
  Regimes(const Structure& structure, std::vector<Site> sites);

  // How many times their rates carry the strains to the next corner, if that is less than `limit`.
  struct Distance {
    double to_corner = unbounded;
    double beyond = unbounded;  // by more than Newton's method leaves in doubt
  };
  Distance distance(const History& history, const std::vector<Vector3>& rates, double limit) const;
  // Whether a corner lies before these strains.
  bool passes_corner(const History& history, const std::vector<Vector3>& strains) const;
  // The points that flow, and from which a neighbour takes over a hinge at these strains.
  std::vector<std::size_t> relieved(const History& history,
                                    const std::vector<Vector3>& strains) const;
  // Goes on to these strains, before the history does. The events have no step or load factor yet.
  std::vector<Event> advance(const History& history, const std::vector<Vector3>& strains);

  bool has_yielded() const;

 private:
  enum class Regime : std::uint8_t { elastic, flowing, slack };

  // Negative beyond the site's next corner.
  double clearance(std::size_t site, const Section& section, const Vector3& strain) const;
  bool are_near(std::size_t a, std::size_t b) const;
  // Whether a flowing site of the same member is near enough to be the same hinge.
  bool is_in_hinge(std::size_t site, const std::vector<std::size_t>& flowing) const;
  void choose_watched();

  std::vector<Site> sites_;
  std::vector<bool> is_discrete_;  // of each site: a bar, or one with a yield moment alone
  std::vector<Regime> regimes_;
  std::vector<std::size_t> flowing_;  // discrete sites
  std::vector<std::size_t> watched_;
  std::vector<bool> yielded_;  // of each member
};

}  // namespace equipath::reference::yielding
