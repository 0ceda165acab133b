// The spectral transformation of Ericsson and Ruhe (1980). With K(λ) = K(σ) - (λ - σ) G and K(σ)
// definite, K(σ)⁻¹G is symmetric in the product of K(σ), and its largest eigenvalues are the
// 1/(λ - σ) of the lowest buckling loads.
#include "path/lanczos.hpp"

#include <Eigen/Eigenvalues>

#include "parallel.hpp"
#include "path/modes.hpp"

namespace equipath::detail {
namespace {

// The errors of Ritz vectors, whose squares are about those of their loads: of the modes that are
// asked for, and of the next one, which only shows where to count.
constexpr double mode_error = 1e-9;
constexpr double next_mode_error = 1e-3;
// The shift starts at this share of a rough lowest load, and is halved until it lies below the
// true.
constexpr double first_shift = 0.8;
constexpr int estimate_steps = 5;
constexpr int most_shifts = 8;
// The relative round-off that may be in the linearity of K, and in the lowest load.
constexpr double linearity = 1e-13;
constexpr double load_error = 1e-10;

class Lanczos {
 public:
  // K(λ) changes by `change` as λ grows by `span`.
  Lanczos(const Layout& layout, Factors shifted, const Structure::Product& change, double span,
          Index most)
      : threads_(layout.threads),
        shifted_(std::move(shifted)),
        change_(change),
        span_(span),
        basis_(layout.unit.size(), most + 1),
        diagonal_(most),
        subdiagonal_(most) {
    force_ = change(arbitrary_vector(basis_.rows(), 0).cwiseProduct(layout.unit));
    basis_.col(0) = shifted_.solve(force_);
    normalise(0);
  }

  // Adds a Lanczos vector, and returns whether it could. The recurrence runs on the forces K(σ) v
  // of the last two vectors v, and each new v is solved from its force. So no product with K(σ) is
  // needed.
  bool step() {
    if (size_ == diagonal_.size() || !basis_.col(size_).allFinite()) return false;
    const auto known = basis_.leftCols(size_ + 1);
    Vector force = change_(basis_.col(size_)) / -span_;
    diagonal_[size_] = basis_.col(size_).dot(force);
    force -= diagonal_[size_] * force_;
    if (size_ > 0) force -= subdiagonal_[size_ - 1] * earlier_force_;
    // Full reorthogonalisation. What it takes away is round-off, which the force may keep.
    auto next = basis_.col(size_ + 1);
    next = shifted_.solve(force);
    Eigen::MatrixXd shares(size_ + 1, block_count());
    for_each_block([&](Index block, Index first, Index rows) {
      shares.col(block).noalias() =
          known.middleRows(first, rows).transpose() * force.segment(first, rows);
    });
    const Vector sum = shares.rowwise().sum();
    for_each_block([&](Index, Index first, Index rows) {
      next.segment(first, rows).noalias() -= known.middleRows(first, rows) * sum;
    });
    earlier_force_ = std::exchange(force_, std::move(force));
    subdiagonal_[size_] = normalise(size_ + 1);
    ++size_;
    ritz_.computeFromTridiagonal(diagonal_.head(size_), subdiagonal_.head(size_ - 1));
    return true;
  }

  Index size() const { return size_; }
  // These count from the largest Ritz value.
  double value(Index i) const { return ritz_.eigenvalues()[size_ - 1 - i]; }
  double error(Index i) const {
    return std::abs(subdiagonal_[size_ - 1] * ritz_.eigenvectors()(size_ - 1, size_ - 1 - i) /
                    value(i));
  }
  Eigen::MatrixXd vectors(Index count) const {
    const Eigen::MatrixXd weights = ritz_.eigenvectors().rightCols(count).rowwise().reverse();
    Eigen::MatrixXd found(basis_.rows(), count);
    for_each_block([&](Index, Index first, Index rows) {
      found.middleRows(first, rows).noalias() = basis_.block(first, 0, rows, size_) * weights;
    });
    return found;
  }

 private:
  // The blocks of rows that threads share do not depend on their number, so no sum does.
  static constexpr Index block_rows = 4096;
  Index block_count() const { return (basis_.rows() + block_rows - 1) / block_rows; }
  template <class Work>
  void for_each_block(const Work& work) const {
    share_out(block_count(), threads_, [&](Index block) {
      const Index first = block * block_rows;
      work(block, first, std::min(block_rows, basis_.rows() - first));
    });
  }

  double normalise(Index column) {
    const double norm = std::sqrt(basis_.col(column).dot(force_));
    basis_.col(column) /= norm;
    force_ /= norm;
    return norm;
  }

  unsigned threads_;
  Factors shifted_;  // of K(σ)
  const Structure::Product& change_;
  double span_;
  Eigen::MatrixXd basis_;
  Vector force_;  // K(σ) times the last vector
  Vector earlier_force_;
  Vector diagonal_;
  Vector subdiagonal_;
  Index size_ = 0;
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> ritz_;
};

}  // namespace

std::optional<Eigenpairs> lanczos_eigenpairs(Structure& structure, const LinearStates& states,
                                             double strain, int count) {
  const double span = 1 / strain;
  const Structure::Product change = structure.stiffness_change(span * states.rate);
  if (!change) return std::nullopt;
  const Vector probe =
      arbitrary_vector(states.rate.size(), 1).cwiseProduct(structure.layout().unit);
  if (!structure.stiffness_change(2 * span * states.rate)(probe).isApprox(2 * change(probe),
                                                                          linearity))
    return std::nullopt;

  // A Ritz value lies above the lowest load, and the shift must lie below it.
  const auto factors_at = [&](double factor) { return structure.linearise({states.at(factor)}); };
  Lanczos estimate(structure.layout(), factors_at(0), change, span, estimate_steps);
  while (estimate.step()) continue;
  if (estimate.size() == 0 || !(estimate.value(0) > 0)) return std::nullopt;
  double shift = first_shift / estimate.value(0);
  Factors shifted = factors_at(shift);
  for (int tries = 0; !shifted || shifted.index() > 0; ++tries) {
    if (tries == most_shifts) return std::nullopt;
    shifted = factors_at(shift /= 2);
  }

  Lanczos lanczos(structure.layout(), shifted, change, span, 60 + 6 * count);
  const auto is_done = [&] {
    bool done = lanczos.size() > count && lanczos.value(count) > 0 &&
                lanczos.error(count) < next_mode_error;
    for (int i = 0; done && i < count; ++i) done = lanczos.error(i) < mode_error;
    return done;
  };
  while (!is_done()) {
    if (!lanczos.step()) return std::nullopt;
  }
  Eigenpairs found;
  const Eigen::MatrixXd modes = lanczos.vectors(count);
  for (int i = 0; i < count; ++i) {
    found.factors.push_back(shift + 1 / lanczos.value(i));
    found.modes.emplace_back(modes.col(i));
  }
  const double round_off =
      structure.stiffness_along(states.at(found.factors[0]), found.modes[0]) / lanczos.value(0);
  const double beyond = (found.factors.back() + shift + 1 / lanczos.value(count)) / 2;
  if (!(std::abs(round_off) < load_error * found.factors[0])) return std::nullopt;
  const Factors counted = factors_at(beyond);
  return counted && counted.index() == count ? std::optional(std::move(found)) : std::nullopt;
}

}  // namespace equipath::detail
