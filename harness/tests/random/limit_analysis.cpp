// The static theorem as a linear programme; Charnes and Greenberg (1951). Its unknowns are N, V and
// M at the start of each member, and the load factor. The yield condition inside a span is added
// where it is broken most, until it holds: the cutting planes of Kelley (1960).
#include "limit_analysis.hpp"

#include <glpk.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <stdexcept>

#include "equipath/axis.hpp"

namespace equipath::frames {
namespace {

using Row = std::vector<double>;

double dot(const Row& a, const Row& b) {
  double sum = 0;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) sum += a[i] * b[i];
  return sum;
}

void add(Row& sum, double factor, const Row& row) {
  for (std::size_t i = 0; i < row.size(); ++i) sum[i] += factor * row[i];
}

// Maximises the last unknown, with GLPK. A row has a factor for each unknown, and then a constant.
class Programme {
 public:
  explicit Programme(std::size_t size)
      : problem_(glp_create_prob(), glp_delete_prob), size_(static_cast<int>(size)) {
    glp_set_obj_dir(problem_.get(), GLP_MAX);
    glp_add_cols(problem_.get(), size_);
    for (int j = 1; j <= size_; ++j)
      glp_set_col_bnds(problem_.get(), j, j < size_ ? GLP_FR : GLP_UP, 0, box);
    glp_set_obj_coef(problem_.get(), size_, 1);
  }

  void bound(const Row& row, double low, double high) {
    std::vector<int> columns{0};  // GLPK counts from 1
    std::vector<double> factors{0};
    for (int j = 0; j < size_; ++j) {
      if (std::abs(row[j]) < 1e-14) continue;  // the round-off of a zero
      columns.push_back(j + 1);
      factors.push_back(row[j]);
    }
    const int i = glp_add_rows(problem_.get(), 1);
    glp_set_mat_row(problem_.get(), i, static_cast<int>(columns.size()) - 1, columns.data(),
                    factors.data());
    glp_set_row_bnds(problem_.get(), i, low < high ? GLP_DB : GLP_FX, low - row.back(),
                     high - row.back());
  }

  // The unknowns, and then 1. After new rows it goes on from the last answer.
  Row solve() {
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.tol_bnd = 1e-9;
    settings.tol_dj = 1e-9;
    if (glp_simplex(problem_.get(), &settings) != 0 || glp_get_status(problem_.get()) != GLP_OPT)
      throw std::runtime_error("no forces within the limits balance the loads");
    Row point(size_ + 1, 1.0);
    for (int j = 0; j < size_; ++j) point[j] = glp_get_col_prim(problem_.get(), j + 1);
    return point;
  }

  static constexpr double box =
      1e4;  // keeps the programme bounded before the spans have their cuts

 private:
  std::unique_ptr<glp_prob, void (*)(glp_prob*)> problem_;
  int size_;
};

// The section forces along a member, as rows.
class Span {
 public:
  Span(const Model& model, std::size_t m)
      : model_(model),
        m_(m),
        section_(model.sections[model.members[m].section]),
        axis_(axis_of(model, model.members[m])) {
    cuts.insert(cuts.end(), section_.taper.yield.corners.begin(),
                section_.taper.yield.corners.end());
    for (const Step& step : model.steps) {
      for (const PointLoad& load : step.point_loads) {
        if (load.member == m) cuts.push_back(load.at);
      }
      for (const MemberLoad& load : step.member_loads) {
        if (load.member != m) continue;
        cuts.insert(cuts.end(), {load.from, load.to});
        cuts.insert(cuts.end(), load.profile.corners.begin(), load.profile.corners.end());
      }
    }
    std::sort(cuts.begin(), cuts.end());
    cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  }

  // N, V and M at s. A point load at s counts if `beyond`.
  std::array<Row, 3> forces(double s, bool beyond) const {
    const std::size_t size = 3 * model_.members.size() + 2;
    std::array<Row, 3> rows{Row(size), Row(size), Row(size)};
    for (std::size_t k = 0; k < 3; ++k) rows[k][3 * m_ + k] = 1;
    rows[2][3 * m_ + 1] = -s * axis_.length;
    for (const Step& step : model_.steps) {
      const bool last = &step == &model_.steps.back();
      const auto subtract = [&](double at, Point force, double moment) {
        const std::array parts{force.x, force.y, moment - (s - at) * axis_.length * force.y};
        for (std::size_t k = 0; k < 3; ++k)
          rows[k][size - (last ? 2 : 1)] -= (last ? 1 : step.until.value) * parts[k];
      };
      for (const PointLoad& load : step.point_loads) {
        if (load.member == m_ && (load.at < s || (load.at == s && beyond)))
          subtract(load.at, local({load.fx, load.fy}, load.axes), load.mz);
      }
      for (const MemberLoad& load : step.member_loads) {
        if (load.member != m_) continue;
        const Point q = local({load.qx, load.qy}, load.axes);
        for_gauss_points(load.from, std::min(load.to, s), load.profile ? 8 : 1,
                         [&](double at, double weight) {
                           const double share = weight * axis_.length * load.profile(at);
                           subtract(at, {share * q.x, share * (q.y + load.pressure)}, 0);
                         });
      }
    }
    return rows;
  }

  // The yield moment just before s, or just beyond it, and its slope along the member.
  std::array<double, 2> limit(double s, bool beyond) const {
    const double step = beyond ? 1e-6 : -1e-6;
    const double here = section_.taper.yield(std::clamp(s + 1e-6 * step, 0.0, 1.0));
    const double next = section_.taper.yield(std::clamp(s + step, 0.0, 1.0));
    const double moment = section_.yield_moment.value_or(0);
    return {moment * here, moment * (next - here) / (step * axis_.length)};
  }

  std::vector<double> cuts{0, 1};

 private:
  Point local(Point force, LoadAxes axes) const {
    const double c = std::cos(axis_.angle);
    const double s = std::sin(axis_.angle);
    if (axes == LoadAxes::member) return force;
    if (axes == LoadAxes::projected) force = {force.x * std::abs(s), force.y * std::abs(c)};
    return {c * force.x + s * force.y, c * force.y - s * force.x};
  }

  template <class Visit>
  void for_gauss_points(double from, double to, int panels, const Visit& visit) const {
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      const double start = std::max(from, cuts[i - 1]);
      const double width = (std::min(to, cuts[i]) - start) / panels;
      for (int panel = 0; panel < panels && width > 0; ++panel) {
        for (const double k : {-1, 0, 1})
          visit(start + width * (panel + 0.5 + k * std::sqrt(0.15)), width * (k == 0 ? 8 : 5) / 18);
      }
    }
  }

  const Model& model_;
  std::size_t m_;
  const Section& section_;
  Axis axis_;
};

void balance_joints(const Model& model, const std::vector<Span>& spans, Programme& programme) {
  const std::size_t size = 3 * model.members.size() + 2;
  std::vector<Row> sums(3 * model.nodes.size(), Row(size));
  std::vector<double> angles(model.nodes.size());
  for (const Incline& incline : model.inclines) angles[incline.node] = incline.angle;
  const auto apply = [&](std::size_t node, double factor, double angle,
                         const std::array<Row, 3>& action) {
    const double c = factor * std::cos(angle - angles[node]);
    const double s = factor * std::sin(angle - angles[node]);
    add(sums[3 * node], c, action[0]);
    add(sums[3 * node], -s, action[1]);
    add(sums[3 * node + 1], s, action[0]);
    add(sums[3 * node + 1], c, action[1]);
    add(sums[3 * node + 2], factor, action[2]);
  };
  for (std::size_t m = 0; m < spans.size(); ++m) {
    const Member& member = model.members[m];
    for (const std::size_t end : {0, 1}) {
      const std::array<Row, 3> forces = spans[m].forces(static_cast<double>(end), end == 1);
      apply(member.nodes[end], end == 0 ? 1 : -1, axis_of(model, member).angle, forces);
      if (member.hinges[end] || member.element == "truss") programme.bound(forces[2], 0, 0);
    }
  }
  for (const Step& step : model.steps) {
    const bool last = &step == &model.steps.back();
    for (const NodalLoad& load : step.nodal_loads) {
      std::array<Row, 3> action{Row(size), Row(size), Row(size)};
      for (std::size_t k = 0; k < 3; ++k)
        action[k][size - (last ? 2 : 1)] = std::array{load.fx, load.fy, load.mz}[k];
      apply(load.node, last ? 1 : step.until.value, 0, action);
    }
  }
  for (const auto& [node, dof] : model.supports) sums[3 * node + index_of(dof)].clear();
  for (const Row& sum : sums) {
    if (!sum.empty()) programme.bound(sum, 0, 0);
  }
}

// Bounds the moment at each peak that exceeds the limit, and says whether there was one.
bool cut_off_peaks(const Span& span, const Row& point, Programme& programme) {
  bool found = false;
  const auto cut = [&](double s, bool beyond) {
    const Row moment = span.forces(s, beyond)[2];
    const double limit = span.limit(s, beyond)[0];
    if (std::abs(dot(moment, point)) <= limit * (1 + 1e-7)) return;
    programme.bound(moment, -limit, limit);
    found = true;
  };
  // The slope of M/Mp, times Mp².
  const auto slope = [&](double s, bool beyond) {
    const std::array<Row, 3> forces = span.forces(s, beyond);
    const auto [limit, rise] = span.limit(s, beyond);
    return -dot(forces[1], point) * limit - dot(forces[2], point) * rise;
  };
  constexpr int parts = 12;
  for (std::size_t i = 1; i < span.cuts.size(); ++i) {
    cut(span.cuts[i - 1], true);
    cut(span.cuts[i], false);
    for (int part = 0; part < parts; ++part) {
      double low = std::lerp(span.cuts[i - 1], span.cuts[i], part / double{parts});
      double high = std::lerp(span.cuts[i - 1], span.cuts[i], (part + 1) / double{parts});
      const double first = slope(low, true);
      if (first * slope(high, false) > 0) continue;
      while (high - low > 1e-5)
        (first * slope((low + high) / 2, true) > 0 ? low : high) = (low + high) / 2;
      cut((low + high) / 2, true);
    }
  }
  return found;
}

}  // namespace

double collapse_factor(const Model& model) {
  std::vector<Span> spans;
  spans.reserve(model.members.size());
  for (std::size_t m = 0; m < model.members.size(); ++m) spans.emplace_back(model, m);
  Programme programme(3 * spans.size() + 1);
  balance_joints(model, spans, programme);
  for (std::size_t m = 0; m < spans.size(); ++m) {
    const Member& member = model.members[m];
    const Section& section = model.sections[member.section];
    if (member.element == "truss") {
      const double limit =
          section.yield_stress ? *section.yield_stress * section.A : Programme::box;
      programme.bound(spans[m].forces(0, false)[0], member.only == Only::tension ? 0 : -limit,
                      member.only == Only::compression ? 0 : limit);
    } else if (section.yield_moment) {
      // A point moment at the very end acts on the joint: see docs/elements.md.
      for (const double s : {0.0, 0.5, 1.0}) {
        const double limit = spans[m].limit(s, s == 0)[0];
        programme.bound(spans[m].forces(s, s == 0)[2], -limit, limit);
      }
    }
  }
  for (int round = 0; round < 500; ++round) {
    const Row point = programme.solve();
    bool broken = false;
    for (std::size_t m = 0; m < spans.size(); ++m) {
      const auto limit = model.sections[model.members[m].section].yield_moment;
      if (limit && model.members[m].element != "truss")
        broken |= cut_off_peaks(spans[m], point, programme);
    }
    if (broken) continue;
    const double factor = point[point.size() - 2];
    if (factor > 0.999 * Programme::box) break;
    return factor;
  }
  throw std::runtime_error("limit analysis finds no collapse load");
}

}  // namespace equipath::frames
