#include "elements/space/element.hpp"

#include "elements/plane/rod_point.hpp"
#include "elements/space/warping.hpp"

namespace equipath::detail::spatial {
namespace {

Vector3d rotation_vector(const Quaternion& q, bool large) {
  return large ? logarithm(q) : Vector3d(2 * q.tail<3>());
}

}  // namespace

Element::Element(const Segment& segment, Kind kind)
    : section_(segment.section),
      piece_(segment.piece),
      warps_(segment.twist_unit != 0 ? 1 : 0),
      kind_(kind) {
  if (kind == Kind::beam || (!section_->taper.E && !section_->taper.A)) return;
  own_section_ = std::make_unique<Section>(as_stiff_as_prismatic(*section_, *segment.division));
  section_ = own_section_.get();
}

void Element::load(const SpanLoads& loads) {
  loads_ = &loads;
  sum_loads();
}

std::vector<Motion> Element::motions(const LocalState& at,
                                     std::span<const double> fractions) const {
  std::vector<Motion> result;
  result.reserve(fractions.size());
  for (const Slice& slice : slices(at, Vector3d::Zero(), fractions)) {
    result.push_back({slice.displacement,
                      rotation_vector(slice.rotation, at.theory.large || kind_ == Kind::cable)});
  }
  return result;
}

void Element::add_stations(const LocalState& at, const Origin& origin,
                           std::span<const StationPlace> places,
                           std::vector<space::Station>& stations) const {
  const bool beam = kind_ == Kind::beam;
  const bool large = at.theory.large || kind_ == Kind::cable;
  thread_local ResponseBuffer buffer;
  Response response = buffer.zeros(at.unknowns.size(),
                                   (beam ? beam_ends + 2 * warps_ : 3) + inner().tangent_size());
  response.wants_rate = false;
  respond(at, Wanted::force, response);
  const Vector3d end_force = response.force.head<3>();
  Vector3d end_moment = Vector3d::Zero();
  if (beam) {
    const Index row = rotation_rows[1] + warps_;
    const Quaternion end = one_plus((large ? 1 : 0) * at.unknowns.segment<4>(row));
    end_moment = moment_of(response.force.segment<4>(row), end);
  }
  std::vector<double> fractions;
  fractions.reserve(places.size());
  for (const StationPlace& place : places) fractions.push_back(beam ? place.xi : place.s);

  auto place = places.begin();
  for (Slice& slice : slices(at, end_force, fractions)) {
    const auto& [s, piece, xi, load, follows_jump] = *place++;
    const Vector3d force =
        end_force + loads_->beyond(piece, xi).at(at.factor) + slice.bed_force + load.head<3>();
    if (kind_ == Kind::cable && !force.isZero(0))
      slice.rotation = between(slice.axes.col(0), force);
    const Vector3d rotation = rotation_vector(slice.rotation, large);
    const Matrix3d section = large ? matrix_of(slice.rotation) * slice.axes : slice.axes;
    Vector3d forces = section.transpose() * force;
    if (!beam) {
      forces.tail<2>().setZero();
    } else if (at.theory.second_order) {
      Vector3d tilt = section.transpose() * rotation;
      if (slice.warping) tilt += slice.warping->twist_rate * walls_of(*section_, s).shear_centre;
      tilt = tilt.cross(Vector3d::UnitX());
      const Compliance compliance =
          section_ != nullptr ? compliance_of(*section_, s) : Compliance{};
      forces.tail<2>() = shear_magnifiers(forces[0], compliance.force)
                             .cwiseProduct(forces - forces[0] * tilt)
                             .tail<2>();
    }
    stations.push_back(
        {.s = s,
         .position = triple_of(origin.position + slice.position),
         .x_axis = triple_of(slice.axes.col(0)),
         .y_axis = triple_of(slice.axes.col(1)),
         .displacement = triple_of(origin.displacement + slice.displacement),
         .rotation = triple_of(rotation),
         .force = triple_of(forces),
         .moment = triple_of(section.transpose() * (end_moment + slice.couple + load.tail<3>())),
         .yielded = slice.yielded,
         .plastic_strain = slice.plastic_strain,
         .warping = slice.warping});
    // At a step in the section, the station has that of this element.
    constexpr double inset = 1e-13;
    if (slice.warping)
      divide_torque(*section_, s + (xi < 0.5 ? inset : -inset), warps_ > 0, at.theory,
                    stations.back());
  }
}

Matrix3d chord_axes(const Segment& segment) {
  const Matrix3d middle = segment.axes(0.5);
  return matrix_of(between(middle.col(0), segment.chord)) * middle;
}

Compliance compliance_of(const Section& section, double s) {
  const space::Taper& taper = section.taper;
  const double E = section.E * taper.E(s);
  const double G = section.G * taper.G(s);
  const auto inverse = [](double stiffness) { return stiffness > 0 ? 1 / stiffness : 0; };
  return {{inverse(E * section.A * taper.A(s)),
           inverse(G * section.shear_area_y * taper.shear_area_y(s)),
           inverse(G * section.shear_area_z * taper.shear_area_z(s))},
          {inverse(G * section.J * taper.J(s)), inverse(E * section.Iy * taper.Iy(s)),
           inverse(E * section.Iz * taper.Iz(s))}};
}

Vector3d shear_magnifiers(double N, const Vector3d& compliance) {
  return {0, shear_magnifier(N, compliance[1]), shear_magnifier(N, compliance[2])};
}

}  // namespace equipath::detail::spatial
