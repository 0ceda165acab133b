#include "path/singularities.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "path/arc.hpp"
#include "path/modes.hpp"

namespace equipath::detail {
namespace {

// Relative widths of a bracket.
constexpr double nearly_linear = 2e-4;  // across it, an eigenvalue is nearly linear
constexpr double coincident = 1e-7;     // singularities within it count as one
constexpr double resolved = 1e-12;      // round-off hides anything narrower
// Shares of a bracket: how far beside a root an eigenvalue is sampled, since the factors have a
// pole there, and the change of a root at which it counts as found.
constexpr double beside_root = 1e-3;
constexpr double root_found = 1e-4;
constexpr int most_chords = 5;  // a smooth eigenvalue needs two
// Eigenvalues that vanish together have slopes within this factor of each other.
constexpr double alike_slopes = 4;

class Search {
 public:
  Search(const Structure& structure, const Family& family, int wanted)
      : structure_(structure), family_(family), wanted_(wanted) {}

  void separate(Sample first, Sample last) {
    const int multiplicity = std::abs(last.index - first.index);
    if (multiplicity == 0 || wanted_ <= 0) return;
    const double width = (last.at - first.at) / last.at;
    std::optional<double> root;
    if (width <= nearly_linear) root = eigenvalue_root(first.at, last.at, multiplicity);
    if (root && multiplicity > 1 && !all_vanish(*root, multiplicity)) root.reset();
    if (!root && width > coincident) {
      const Sample middle = between(first, last);
      separate(first, middle);
      separate(middle, last);
      return;
    }
    if (!root) root = index_root(first, last);
    const Factors beside = factors_near(*root * (1 + coincident / 10));
    found.push_back({*root, std::min(first.index, last.index),
                     softest_modes(structure_.layout(), beside, multiplicity)});
    wanted_ -= multiplicity;
  }

  std::vector<Singularity> found;

 private:
  // An exactly zero pivot is avoided by stepping aside.
  Factors factors_near(double at) {
    Factors factors = family_(at);
    for (double aside = resolved; !factors && aside <= coincident; aside *= 10)
      factors = family_(at *= 1 + aside);
    return factors;
  }

  Sample between(Sample first, Sample last) {
    const double at = std::lerp(first.at, last.at, nearly_half);
    return {at, std::clamp(factors_near(at).index(), std::min(first.index, last.index),
                           std::max(first.index, last.index))};
  }

  // The sum of the `count` eigenvalues nearest zero, as Rayleigh quotients.
  double eigenvalue(double at, int count) {
    const Factors factors = factors_near(at);
    double sum = 0;
    for (const Vector& mode : softest_modes(structure_.layout(), factors, count))
      sum += structure_.stiffness_along(factors.state(), mode);
    return sum;
  }

  // The chord method on that sum, sampled just beside each estimate to keep clear of poles. Empty
  // where the sum jumps, or another eigenvalue interferes.
  std::optional<double> eigenvalue_root(double first, double last, int count) {
    const double width = last - first;
    const double first_value = eigenvalue(first, count);
    const double slope = (eigenvalue(last, count) - first_value) / width;
    double root = first - first_value / slope;
    for (int iteration = 0; iteration < most_chords && std::abs(root - first - width / 2) < width;
         ++iteration) {
      const double beside = root + beside_root * width;
      const double value = eigenvalue(beside, count);
      const double previous = std::exchange(root, beside - value / slope);
      if (std::abs(root - previous) >= root_found * width) continue;
      if (iteration == 0) return root;
      // The slope is off, as it is near another eigenvalue, so the other side is sampled too.
      const double other = 2 * root - beside;
      const double share = value / (value - eigenvalue(other, count));
      return share > 0 && share < 1 ? std::lerp(beside, other, share) : root;
    }
    return std::nullopt;
  }

  // Whether the eigenvalues vanish together, and not just in their sum: then, just beside the root,
  // the stiffness is alike in all directions that they span. The pivots cannot tell, since a
  // condensed member may have a pole at the very same load, which leaves their signs to round-off.
  bool all_vanish(double root, int count) {
    const Factors factors = factors_near(root * (1 + coincident));
    const std::vector<Vector> modes = softest_modes(structure_.layout(), factors, count);
    const double first = structure_.stiffness_along(factors.state(), modes.front());
    const auto alike = [&](const Vector& mode) {
      const double ratio = structure_.stiffness_along(factors.state(), mode) / first;
      return ratio > 1 / alike_slopes && ratio < alike_slopes;
    };
    return std::all_of(modes.begin() + 1, modes.end(), [&](const Vector& mode) {
      return alike(mode) && alike((modes.front() + mode) / std::sqrt(2)) &&
             alike((modes.front() - mode) / std::sqrt(2));
    });
  }

  double index_root(Sample first, Sample last) {
    while (last.at - first.at > resolved * last.at) {
      const Sample middle = between(first, last);
      (middle.index == first.index ? first : last) = middle;
    }
    return (first.at + last.at) / 2;
  }

  const Structure& structure_;
  const Family& family_;
  int wanted_;
};

}  // namespace

std::vector<Singularity> find_singularities(const Structure& structure, const Family& family,
                                            Sample first, Sample last, int wanted) {
  Search search(structure, family, wanted);
  search.separate(first, last);
  return std::move(search.found);
}

}  // namespace equipath::detail
