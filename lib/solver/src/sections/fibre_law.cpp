#include "sections/fibre_law.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <optional>
#include <utility>

#include "sparse/instructions.hpp"
#include "sparse/small.hpp"

namespace equipath::detail {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

// With so much hardening no section comes near to being a hinge, and fibres may be points.
constexpr double ample_hardening = 1e-3;
// Under its squash load a section may flow in any direction, and the round-off of its forces would
// move it about. This share of the elastic slope, in the tangent alone, keeps it still.
constexpr double squashed_slope = 1e-5;

// See return_mapping.hpp.
struct FibreHistory {
  ArrayXd lower, upper, plastic;
  ArrayXd flowed;  // in the last increment
};

// What a strain does to a SIMD register of fibres. The strain is `limit` + `beyond`, where `limit`
// is the nearest strain in the elastic range. `outward` is `beyond`, counted away from that range.
template <class Lanes>
struct Flow {
  typename Lanes::Pack limit, beyond, outward;
  typename Lanes::Pack elastic;  // the elastic share of the fibre
};

// The fibres as arrays, filled up to whole registers with some that have no area and no strain.
// Fibre i has the strain b·(ε, κy, κz), with the levers b = (axial, z, -y).
struct FibreArrays {
  explicit FibreArrays(const FibreSection& section)
      : size(Table::padded(static_cast<int>(section.fibres.size()))),
        outermost(static_cast<Index>(section.outermost)),
        radius(section.radius),
        axial(section.axial_stiffness > 0 ? 0 : 1),
        yield_strain(section.yield_strain),
        hardening(section.hardening) {
    y = z = half_depth = half_width = weight = virgin.plastic = virgin.flowed = ArrayXd::Zero(size);
    virgin.upper = ArrayXd::Constant(size, 1e100);
    virgin.lower = -virgin.upper;
    own_stiffness(0, 0) = stiffness(0, 0) = section.axial_stiffness;
    for (Index i = 0; const StressedFibre& fibre : section.fibres) {
      y[i] = fibre.y;
      z[i] = fibre.z;
      half_depth[i] = fibre.depth / 2;
      half_width[i] = fibre.width / 2;
      weight[i] = section.modulus * fibre.area;
      virgin.lower[i] = -(1 + fibre.residual) * yield_strain;
      virgin.upper[i] = (1 - fibre.residual) * yield_strain;
      const Eigen::Vector3d levers(axial, fibre.z, -fibre.y);
      stiffness += weight[i++] * levers * levers.transpose();
    }
    reach << axial, z.abs().maxCoeff(), y.abs().maxCoeff();
    compliance = stiffness;
    if (reach[1] == 0) compliance(1, 1) = 1;  // a plane section has no second moment
    compliance = compliance.inverse().eval();
    has_sizes = hardening.slope < ample_hardening && half_depth.maxCoeff() > 0;
    whole_weight = weight.sum();
    least_share = (weight > 0).select(weight, HUGE_VAL).minCoeff() / whole_weight;
  }

  Index size;
  Index outermost;
  double radius;
  double axial;
  double yield_strain;
  Hardening hardening;
  ArrayXd y, z, half_depth, half_width, weight;  // the last is E times the area
  bool has_sizes;
  FibreHistory virgin;
  Eigen::Vector3d reach;  // the largest levers
  double whole_weight;
  double least_share;  // of the area, in one fibre
  Eigen::Matrix3d stiffness = Eigen::Matrix3d::Zero();
  Eigen::Matrix3d compliance;
  Eigen::Matrix3d own_stiffness = Eigen::Matrix3d::Zero();  // the part of it that no fibre gives
};

class FibreLaw final : public SectionLaw {
 public:
  explicit FibreLaw(std::shared_ptr<const FibreArrays> fibres) : fibres_(std::move(fibres)) {}

  bool is_virgin() const override { return !history_; }
  const Eigen::Matrix3d& elastic_stiffness() const override { return fibres_->stiffness; }

  SectionStrain elastic_strain(const Eigen::Vector3d& force) const override {
    return fibres_->compliance * force;
  }

  double reserve(const SectionStrain& e) const override {
    const FibreArrays& f = *fibres_;
    const double *y = f.y.data(), *z = f.z.data(), *upper = f.virgin.upper.data();
    double most = 0;  // from the middle of the elastic range
    for (Index i = 0; i < f.outermost; ++i) {
      const double strain = f.axial * e[0] + e[1] * z[i] - e[2] * y[i];
      most = std::max(most, std::abs(strain - upper[i] + f.yield_strain));
    }
    if (f.radius > 0) most += f.radius * e.tail<2>().norm();
    return 1 - most / f.yield_strain;
  }

  // The residual stresses balance one another, and are left out of the sums.
  SectionResponse respond(const SectionStrain& e) const override {
    const FibreArrays& f = *fibres_;
    if (stays_virgin(e)) return {f.stiffness * e, f.stiffness};
    const double h = f.hardening.slope;
    // Of the stress times (1, z, y), then of the elastic fibres' (1, z, y, z², y z, y²).
    std::array<double, 9> sum{};
    with_best_instructions([&]<class Lanes>(Lanes) {
      using Pack = typename Lanes::Pack;
      Pack sums[9] = {};  // NOLINT(*-avoid-c-arrays): std::array drops attributes
      const double* plastic = history().plastic.data();
      const double *ys = f.y.data(), *weights = f.weight.data();
      const bool plane = f.reach[1] == 0;
      sweep<Lanes>(e, [&](Index i, const Flow<Lanes>& flow) {
        const Pack y = *Lanes::at(ys + i);
        const Pack weight = *Lanes::at(weights + i);
        const Pack force = weight * (flow.limit - *Lanes::at(plastic + i) + h * flow.beyond);
        const Pack elastic = weight * flow.elastic;
        sums[0] += force;
        sums[2] += force * y;
        sums[3] += elastic;
        sums[5] += elastic * y;
        sums[8] += elastic * y * y;
        if (plane) return;
        const Pack z = *Lanes::at(f.z.data() + i);
        sums[1] += force * z;
        sums[4] += elastic * z;
        sums[6] += elastic * z * z;
        sums[7] += elastic * z * y;
      });
      for (int k = 0; k < 9 * Lanes::size; ++k)
        sum[k / Lanes::size] += sums[k / Lanes::size][k % Lanes::size];
    });
    const Eigen::Matrix3d core{{f.axial * sum[3], f.axial * sum[4], -f.axial * sum[5]},
                               {f.axial * sum[4], sum[6], -sum[7]},
                               {-f.axial * sum[5], -sum[7], sum[8]}};
    const bool squashed =
        f.axial * std::abs(sum[0]) > (1 - 1e-10) * f.whole_weight * f.yield_strain;
    const double slope = std::max(h, squashed ? squashed_slope : trace_of_slope);
    return {Eigen::Vector3d(f.axial * sum[0], sum[1], -sum[2]) + f.own_stiffness * e,
            slope * f.stiffness + (1 - slope) * (core + f.own_stiffness)};
  }

  // With a yield moment the one fibre is fictitious, so its plastic strain is reported as 0.
  Yielded yielded(const SectionStrain& e) const override {
    const FibreArrays& f = *fibres_;
    if (stays_virgin(e)) return {};
    Yielded found;
    with_best_instructions([&]<class Lanes>(Lanes) {
      using Pack = typename Lanes::Pack;
      Pack weight{};
      Pack most{};
      sweep<Lanes>(e, [&](Index i, const Flow<Lanes>& flow) {
        const Pack before = *Lanes::at(history().plastic.data() + i);
        const Pack now = before + (1 - f.hardening.slope) * flow.beyond;
        const Pack own = *Lanes::at(f.weight.data() + i);
        weight += before * before + now * now > 0 ? own : Pack{};
        most = now * now > most ? now * now : most;
      });
      for (int k = 0; k < Lanes::size; ++k)
        found = {found.share + weight[k], std::max(found.plastic_strain, std::sqrt(most[k]))};
    });
    // The edge of a shape yields before its first fibre does.
    return {std::clamp(found.share / f.whole_weight, f.least_share / 2, 1.0),
            f.axial * found.plastic_strain};
  }

  // Returns the curvature missed by fibres that reversed between commits. A fibre that flowed by a
  // and then went back by b had a peak between, on a parabola (a + b)/24 above the committed
  // strain on average. That strain is averaged over the area, and divided by the largest lever.
  double commit(const SectionStrain& e) override {
    if (stays_virgin(e)) return 0;
    const FibreArrays& f = *fibres_;
    if (!history_) history_ = f.virgin;
    const SectionStrain change = e - committed_.value_or(e);
    double turned = 0;
    with_best_instructions([&]<class Lanes>(Lanes) {
      using Pack = typename Lanes::Pack;
      Pack sum{};
      sweep<Lanes>(e, [&](Index i, const Flow<Lanes>& flow) {
        const Pack now = f.axial * change[0] + change[1] * *Lanes::at(f.z.data() + i) -
                         change[2] * *Lanes::at(f.y.data() + i);
        const Pack flowed = *Lanes::at(&history_->flowed[i]);
        const Pack both = flowed < 0 ? now - flowed : flowed - now;
        sum += flowed * now < 0 ? *Lanes::at(f.weight.data() + i) * both : Pack{};
        *Lanes::at(&history_->flowed[i]) = flow.beyond;
        using Aligned = typename Lanes::Aligned;  // as a reference to a register must be
        const Aligned beyond = flow.beyond;
        const Aligned outward = flow.outward;
        Aligned lower = *Lanes::at(&history_->lower[i]);
        Aligned upper = *Lanes::at(&history_->upper[i]);
        Aligned plastic = *Lanes::at(&history_->plastic[i]);
        f.hardening.flow(beyond, outward, lower, upper, plastic);
        *Lanes::at(&history_->lower[i]) = lower;
        *Lanes::at(&history_->upper[i]) = upper;
        *Lanes::at(&history_->plastic[i]) = plastic;
      });
      for (int k = 0; k < Lanes::size; ++k) turned += sum[k];
    });
    committed_ = e;
    return turned / (24 * f.whole_weight * f.reach.tail<2>().maxCoeff());
  }

  Index fibres() const override { return fibres_->size; }

 private:
  const FibreHistory& history() const { return history_ ? *history_ : fibres_->virgin; }
  bool stays_virgin(const SectionStrain& e) const {
    return !history_ && reserve(e) >= -yield_round_off;
  }

  // Calls visit(i, flow) for each register of fibres.
  //
  // Without hardening, point fibres would leave a hinge with a polygon for its yield surface, on
  // whose corners it has no stiffness at all. So the change of strain since the last commit varies
  // across a fibre, by ±w, and the fibre answers with the mean. Where its middle is nearer than w
  // to a limit, by g = w - distance, a share g/2w of it lies on the other side, and by g/2 on
  // average.
  template <class Lanes, class Visit>
  void sweep(const SectionStrain& e, const Visit& visit) const {
    using Pack = typename Lanes::Pack;
    const FibreArrays& f = *fibres_;
    const FibreHistory& past = history();
    const double middle = f.axial * e[0];
    const double near = yield_round_off * (f.yield_strain + f.reach.dot(e.cwiseAbs()));
    const Eigen::Vector3d change = (e - committed_.value_or(e)).cwiseAbs();
    const bool spreads = f.has_sizes && committed_;
    const Pack none{};
    const bool plane = f.reach[1] == 0;
    for (Index i = 0; i < f.size; i += Lanes::size) {
      Pack strain = middle - e[2] * *Lanes::at(f.y.data() + i);
      if (!plane) strain += e[1] * *Lanes::at(f.z.data() + i);
      const Pack lower = *Lanes::at(past.lower.data() + i);
      const Pack upper = *Lanes::at(past.upper.data() + i);
      const Pack raised = strain < lower ? lower : strain;
      Flow<Lanes> flow;
      flow.limit = raised > upper ? upper : raised;
      flow.beyond = strain - flow.limit;
      flow.outward = flow.beyond < 0 ? -flow.beyond : flow.beyond;
      flow.elastic = flow.outward > near ? none : none + 1;
      if (spreads) {
        const Pack w = change[1] * *Lanes::at(f.half_width.data() + i) +
                       change[2] * *Lanes::at(f.half_depth.data() + i);
        const Pack inverse = 0.5 / (w + near * yield_round_off);
        for (const double side : {-1.0, 1.0}) {
          const Pack past_limit = side < 0 ? lower - strain : strain - upper;
          const Pack inside = w - (past_limit < 0 ? -past_limit : past_limit);
          const Pack g = inside > near ? inside : none;
          const Pack more = g * g * inverse / 2;
          flow.limit -= side * more;
          flow.beyond += side * more;
          flow.outward += more;
          flow.elastic += (past_limit > near ? g : -g) * inverse;
        }
      }
      visit(i, flow);
    }
  }

  std::shared_ptr<const FibreArrays> fibres_;
  std::optional<FibreHistory> history_;     // once it has yielded
  std::optional<SectionStrain> committed_;  // likewise
};

}  // namespace

std::function<std::unique_ptr<SectionLaw>()> fibre_laws(const FibreSection& section) {
  return [fibres = std::make_shared<const FibreArrays>(section)] {
    return std::make_unique<FibreLaw>(fibres);
  };
}

}  // namespace equipath::detail
