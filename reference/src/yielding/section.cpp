#include "section.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "equipath/shapes.hpp"

namespace equipath::reference::yielding {
namespace {

constexpr double negligible_area = 1e-15;  // of the section's
// A fibre this near to a limit, as a share of its strain, flows. Equal sections then flow alike.
constexpr double on_limit = 1e-13;

Vector3 point_of(double y, double z) { return {1, z, -y}; }

Cell disc_of(double radius, double weight, std::size_t sides) {
  const double angle = 2 * std::numbers::pi / static_cast<double>(sides);
  const double reach = radius * std::sqrt(angle / std::sin(angle));
  Cell disc{.corners = {}, .weight = weight};
  for (std::size_t i = 0; i < sides; ++i) {
    const double at = angle * (static_cast<double>(i) + 0.5);
    disc.corners.push_back({1, reach * std::cos(at), reach * std::sin(at)});
  }
  return disc;
}

// Its limits are as yet those of the residual stress alone, in yield strains.
Cell cell_of(const Plate& plate, double turn) {
  const auto turned = [&](double y, double z) {
    return point_of(y * std::cos(turn) - z * std::sin(turn),
                    y * std::sin(turn) + z * std::cos(turn));
  };
  Cell cell;
  for (const auto& [y, z] : {Point{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}}) {
    cell.corners.push_back(turned(plate.y + y * plate.depth, plate.z + z * plate.width));
  }
  Vector3 residual = turned(plate.residual_per_y, plate.residual_per_z);
  residual[0] = plate.residual - plate.residual_per_y * plate.y - plate.residual_per_z * plate.z;
  cell.low = cell.high = -1.0 * residual;
  return cell;
}

std::vector<Cell> cells_of(const MemberProperties& member, bool plane, double s,
                           std::size_t sides) {
  const space::Section& section = member.section;
  if (!member.is_rod()) return {{{{1, 0, 0}}, section.A}};
  if (member.yield_moment) return {{{{0, 0, 1}}, section.Iz * section.taper.Iz(s)}};
  std::vector<Cell> cells;
  if (!section.shape) {
    for (const Fibre& fibre : centred(section.fibres)) {
      cells.push_back({{point_of(fibre.y, plane ? 0 : fibre.z)}, fibre.area});
    }
    return cells;
  }
  const SectionShape shape = shape_at(*section.shape, s);
  for (const Plate& plate : plates_of(shape, section.residual_stress)) {
    cells.push_back(cell_of(plate, turn_of(shape)));
  }
  if (cells.empty()) cells.push_back(disc_of(shape.depth / 2, 1, sides));
  const double hole = shape.depth / 2 - shape.flange_thickness;
  if (shape.outline == Outline::tube && hole > 0) cells.push_back(disc_of(hole, -1, sides));
  return cells;
}

// By how much a strain passes the upper (sign 1) or the lower (-1) limit.
Vector3 excess_of(const Cell& cell, const Vector3& strain, double sign) {
  return sign * (strain - (sign > 0 ? cell.high : cell.low));
}

double greatest_on(const Polygon& corners, const Vector3& function) {
  double most = -unbounded;
  for (const Vector3& corner : corners) most = std::max(most, dot(function, corner));
  return most;
}

// Whether two cells have the same history, but for round-off.
bool are_alike(const Cell& a, const Cell& b, double yield_strain) {
  const auto agree = [&](const Vector3& corner) {
    const double noise = 1e-11 * yield_strain + 1e-14 * std::abs(dot(a.high, corner));
    return std::abs(dot(a.low - b.low, corner)) + std::abs(dot(a.high - b.high, corner)) < noise;
  };
  return a.plate == b.plate && std::ranges::all_of(a.corners, agree) &&
         std::ranges::all_of(b.corners, agree);
}

// Makes the first cell their union, if that is convex.
bool unite(Cell& first, std::span<const Cell> others, double negligible) {
  Polygon points = first.corners;
  double area = first.moments[0][0];
  for (const Cell& other : others) {
    points.insert(points.end(), other.corners.begin(), other.corners.end());
    area += other.moments[0][0];
  }
  Polygon hull = hull_of(std::move(points), negligible);
  const Matrix3 moments = moments_of(hull);
  if (std::abs(moments[0][0] - area) > 100 * negligible) return false;
  first.corners = std::move(hull);
  first.moments = moments;
  return true;
}

// The parts that have just flowed mostly have one history and a convex union. Joining them keeps
// the cells few.
void join(std::vector<Cell>& parts, const Material& material) {
  const double negligible = negligible_area * material.area;
  std::vector<Cell> joined;
  for (auto first = parts.begin(); first != parts.end();) {
    auto last = std::partition(first + 1, parts.end(), [&](const Cell& other) {
      return are_alike(*first, other, material.yield_strain);
    });
    const std::size_t group = joined.size();
    if (last - first > 2 && unite(*first, {first + 1, last}, negligible)) {
      joined.push_back(std::move(*first));
      first = last;
    }
    for (; first != last; ++first) {
      const auto absorbs = [&](Cell& cell) { return unite(cell, {first, 1}, negligible); };
      if (std::none_of(joined.begin() + group, joined.end(), absorbs)) {
        joined.push_back(std::move(*first));
      }
    }
  }
  parts = std::move(joined);
}

}  // namespace

Section::Section(const Frame& model, const MemberProperties& member, std::size_t position, double s,
                 std::size_t sides) {
  const space::Section& given = member.section;
  Material material{.E = given.E * given.taper.E(s),
                    .hardening = given.hardening,
                    .isotropic = given.hardening_rule == HardeningRule::isotropic,
                    .only = model.members[position].only};
  material.yield_strain =
      given.taper.yield(s) / material.E *
      (member.yield_moment ? *member.yield_moment / (given.Iz * given.taper.Iz(s))
                           : *given.yield_stress);
  Cells cells;
  for (Cell& cell : cells_of(member, model.dimension == 2, s, sides)) {
    const Vector3 unit_strain = member.yield_moment ? Vector3{0, 0, 1} : Vector3{1, 0, 0};
    cell.plate = cells.size();
    cell.low = material.yield_strain * (cell.low - unit_strain);
    cell.high = material.yield_strain * (cell.high + unit_strain);
    cell.moments = moments_of(cell.corners);
    material.area += cell.weight * (cell.corners.size() == 1 ? 1 : cell.moments[0][0]);
    for (std::size_t i = 0; i < 3; ++i) {
      material.stiffness[i] = material.stiffness[i] + (material.E * cell.weight) * cell.moments[i];
    }
    if (cell.corners.size() == sides) material.radius = shape_at(*given.shape, s).depth / 2;
    cells.push_back(std::make_shared<const Cell>(std::move(cell)));
  }
  if (member.yield_moment) material.stiffness[0][0] = 1 / member.compliances_at(s).axial;
  for (std::size_t i = 0; i < 3; ++i) {
    material.capacity[i] =
        material.yield_strain * std::sqrt(material.E * material.area * material.stiffness[i][i]);
  }
  material_ = std::make_shared<const Material>(material);
  cells_ = std::make_shared<const Cells>(std::move(cells));
}

void Section::keep_elastic() { cells_ = std::make_shared<const Cells>(); }

bool Section::is_slack(double force) const {
  return material_->only && (material_->only == Only::tension ? force < 0 : force > 0);
}

Response Section::flow_to(const Vector3& strain, bool elastic) const {
  const Material& material = *material_;
  Response response{strain, forces_ + on_axes(material.stiffness, strain - strain_),
                    material.stiffness};
  if (elastic) return response;
  thread_local Polygon part;
  for (const auto& cell : *cells_) {
    const bool fibre = cell->corners.size() == 1;
    const double noise =
        fibre ? on_limit * (material.yield_strain + 0.01 * std::abs(dot(strain, cell->corners[0])))
              : 0;
    for (const double sign : {1.0, -1.0}) {
      const Vector3 excess = excess_of(*cell, strain, sign);
      if (greatest_on(cell->corners, excess) <= -noise) continue;
      const bool whole = fibre || greatest_on(cell->corners, -1.0 * excess) <= 0;
      if (!whole) clip(cell->corners, excess, part);
      const Matrix3 moments = whole ? cell->moments : moments_of(part);
      const double lost = (1 - material.hardening) * material.E * cell->weight;
      response.forces = response.forces - (sign * lost) * on_axes(moments, excess);
      for (std::size_t i = 0; i < 3; ++i) {
        response.tangent[i] = response.tangent[i] - lost * moments[i];
      }
    }
  }
  return response;
}

Response Section::respond(const Vector3& strain, bool elastic) const {
  const Response response = flow_to(strain, elastic);
  return is_slack(response.forces[0]) ? Response{strain} : response;
}

bool Section::commit(const Vector3& strain) {
  const Material& material = *material_;
  const Vector3 forces = flow_to(strain, false).forces;
  const auto flows = [&](const auto& cell) {
    return greatest_on(cell->corners, excess_of(*cell, strain, 1)) > 0 ||
           greatest_on(cell->corners, excess_of(*cell, strain, -1)) > 0;
  };
  const bool slack = is_slack(forces[0]);
  forces_ = slack ? flow_to(strain, true).forces : forces;
  strain_ = strain;
  if (slack || std::ranges::none_of(*cells_, flows)) return false;

  Cells cells;
  std::vector<Cell> flowed;
  const auto measure = [&](Cell& part) {
    part.moments = moments_of(part.corners);
    return part.corners.size() == 1 || part.moments[0][0] > negligible_area * material.area;
  };
  for (const auto& cell : *cells_) {
    if (!flows(cell)) {
      cells.push_back(cell);
      continue;
    }
    Cell rest = *cell;
    for (const double sign : {1.0, -1.0}) {
      const Vector3 excess = excess_of(*cell, strain, sign);
      if (greatest_on(rest.corners, excess) <= 0) continue;
      Cell part = rest;
      clip(Polygon(rest.corners), -1.0 * excess, rest.corners);
      clip(Polygon(part.corners), excess, part.corners);
      Vector3& other = sign > 0 ? part.low : part.high;
      other = other + (sign * (material.isotropic ? 1 - 2 * material.hardening : 1)) * excess;
      (sign > 0 ? part.high : part.low) = strain;
      part.plastic = part.plastic + (sign * (1 - material.hardening)) * excess;
      part.has_yielded = true;
      if (measure(part)) flowed.push_back(std::move(part));
    }
    if (measure(rest)) cells.push_back(std::make_shared<const Cell>(std::move(rest)));
  }
  if (!flowed.empty() && flowed[0].corners.size() > 1) join(flowed, material);
  for (Cell& cell : flowed) cells.push_back(std::make_shared<const Cell>(std::move(cell)));
  cells_ = std::make_shared<const Cells>(std::move(cells));
  return true;
}

double Section::margin(const Vector3& strain) const {
  if (material_->radius > 0 && !cells_->empty()) {
    const double edge = std::abs(strain[0]) + material_->radius * std::hypot(strain[1], strain[2]);
    return 1 - edge / material_->yield_strain;
  }
  double most = -unbounded;
  for (const auto& cell : *cells_) {
    for (const double sign : {1.0, -1.0}) {
      if (is_slack(sign)) continue;
      most = std::max(most, greatest_on(cell->corners, excess_of(*cell, strain, sign)));
    }
  }
  return -most / material_->yield_strain;
}

double Section::tautness(const Vector3& strain) const {
  if (!material_->only) return unbounded;
  const double share = flow_to(strain, true).forces[0] / material_->capacity[0];
  return material_->only == Only::tension ? share : -share;
}

double Section::missed_flow(const Vector3& detour, const Vector3& end) const {
  thread_local Polygon flowing;
  thread_local Polygon returning;
  double sum = 0;
  for (const auto& cell : *cells_) {
    for (const double sign : {1.0, -1.0}) {
      const Vector3 excess = excess_of(*cell, detour, sign);
      if (is_slack(sign) || greatest_on(cell->corners, excess) <= 0) continue;
      const Vector3 retreat = sign * (detour - end);
      clip(cell->corners, excess, flowing);
      clip(flowing, retreat, returning);
      if (returning.empty()) continue;
      const Vector3 centre = returning.size() == 1 ? returning[0] : moments_of(returning)[0];
      sum += cell->weight * std::min(dot(excess, centre), dot(retreat, centre));
    }
  }
  return std::abs(sum) / material_->area;
}

double Section::yielded_share() const {
  double area = 0;
  for (const auto& cell : *cells_) {
    if (!cell->has_yielded) continue;
    area += cell->weight * (cell->corners.size() == 1 ? 1 : cell->moments[0][0]);
  }
  return std::clamp(area / material_->area, 0.0, 1.0);
}

double Section::largest_plastic_strain() const {
  double most = 0;
  for (const auto& cell : *cells_) {
    if (cell->weight < 0) continue;
    most = std::max({most, greatest_on(cell->corners, cell->plastic),
                     greatest_on(cell->corners, -1.0 * cell->plastic)});
  }
  return most;
}

}  // namespace equipath::reference::yielding
