// Loads on members: at a point, or distributed over all or part of the length.
#include "format/profiles.hpp"
#include "format/readers.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

// What adds to each of D::load_parts: a load per volume, or a temperature.
template <class D>
constexpr auto second_sources() {
  if constexpr (D::is_space) {
    return Keys<10>{
        "bx", "by", "bz", "temperature", "", "temperature_gradient_z", "temperature_gradient_y"};
  } else {
    return Keys<6>{"bx", "by", "", "temperature", "temperature_gradient"};
  }
}

template <class D>
std::vector<std::string_view> distributed_keys() {
  std::vector<std::string_view> keys(D::load_parts.begin(), D::load_parts.end());
  for (const std::string_view key : second_sources<D>()) {
    if (!key.empty()) keys.push_back(key);
  }
  return keys;
}

double read_fraction(const Field& field, double otherwise) {
  const double fraction = field.number_or(otherwise);
  if (fraction < 0 || fraction > 1) {
    field.fail("is a fraction of the member's length, from 0 to 1, not " + number_text(fraction));
  }
  return fraction;
}

// In the plane it is y alone, or [y, 0].
template <class D, class Load>
void read_offset(const Field& field, Names forces, Load& load) {
  const Field offset = field["offset"];
  if (!offset) return;
  if (!has_any(field, forces))
    offset.fail("it is where a force acts, and needs one of " + comma_list(forces));
  if constexpr (D::is_space) {
    load.offset = read_across(offset, "an offset");
  } else {
    const std::vector<Field> parts = offset.one_or_more();
    if (parts.empty() || parts.size() > 2 || (parts.size() == 2 && parts[1].number() != 0))
      offset.fail("in the plane an offset lies along y; give that number, or [y, 0]");
    load.offset = parts[0].number();
  }
}

template <class D, class Load>
void read_point_load(const Field& field, std::size_t member, Load& load) {
  const std::string cause =
      R"(a load with "at" takes )" + comma_list(D::forces) + "; give this in another load";
  refuse_all(field, distributed_keys<D>(), cause);
  refuse_all(field, Keys<2>{"from", "to"}, cause);
  if (!has_any(field, D::forces)) field.fail("a point load needs one of " + comma_list(D::forces));
  load = {.member = member, .at = read_fraction(field["at"], 0), .schedule = read_schedule(field)};
  read_forces_of<D>(field, load);
  read_offset<D>(field, Names(D::forces).first(D::axes), load);
  field["axes"].read(load.axes);
  if (load.axes == LoadAxes::projected) {
    field["axes"].fail(R"(a point load has no length to project; use "global" or "member")");
  }
}

template <class D>
class DistributedReader {
  using Load = typename decltype(D::Step::member_loads)::value_type;
  static constexpr auto others = second_sources<D>();

 public:
  DistributedReader(const Field& field, const Structure<D>& structure, std::size_t member)
      : field_(field), structure_(structure), member_(member) {}

  // A MemberLoad has one profile, so each part that varies becomes a load of its own.
  void read(std::vector<Load>& loads) const {
    const Load blank = read_extent();
    Load uniform = blank;
    bool any_uniform = false;
    const std::size_t first = loads.size();
    for (std::size_t part = 0; part < others.size(); ++part) {
      const std::string_view key = D::load_parts[part];
      const Varying second = part < D::axes ? by_area(others[part]) : by_alpha(others[part]);
      // The warmer side grows, so the member curves away from it: about -z, or about +y.
      const bool about_z = key == "curvature" || key == "curvature_z";
      const Varying value = about_z ? given(key) - second : given(key) + second;
      if (value.varies()) {
        Load& load = loads.emplace_back(blank);
        value.split(field_[field_[key] ? key : others[part]], *parts_of(load)[part], load.profile,
                    load.from, load.to);
      } else {
        *parts_of(uniform)[part] = value.constant();
        any_uniform = any_uniform || value.constant() != 0;
      }
    }
    if (any_uniform || loads.size() == first) loads.push_back(uniform);
  }

 private:
  Load read_extent() const {
    Load load{.member = member_,
              .schedule = read_schedule(field_),
              .from = read_fraction(field_["from"], 0),
              .to = read_fraction(field_["to"], 1)};
    if (load.from >= load.to) {
      field_[field_["to"] ? "to" : "from"].fail(R"("from" must be less than "to")");
    }
    const Names forces = Names(D::load_parts).first(D::axes);
    const Names moments = Names(D::load_parts).last(D::turns);
    field_["axes"].read(load.axes);
    if (field_["offset"] || load.axes != LoadAxes::global) {
      refuse_all(field_, Names(others).first(D::axes),
                 "a load per volume is in global axes, at the centroid; give it in another load");
    }
    read_offset<D>(field_, forces, load);
    if (load.axes != LoadAxes::global && !has_any(field_, forces) && !has_any(field_, moments)) {
      field_["axes"].fail(D::is_space ? "only qx, qy and qz have axes, and qmx, qmy and qmz"
                                      : "only qx and qy have axes");
    }
    return load;
  }

  Varying given(std::string_view key) const { return {field_[key], structure_.scope}; }

  std::size_t section_for(std::string_view key) const {
    const auto& member = structure_.model.members[member_];
    if (kind_of(member) == MemberKind::rigid) {
      field_[key].fail("it needs a section, and a rigid member has none");
    }
    return member.section;
  }

  Varying by_area(std::string_view key) const {
    if (!field_[key]) return {};
    const auto& section = structure_.model.sections[section_for(key)];
    return Varying(section.A, section.taper.A) * given(key);
  }

  Varying by_alpha(std::string_view key) const {
    if (!field_[key]) return {};
    const Field alpha = structure_.sections[section_for(key)]["alpha"];
    if (!alpha) field_[key].fail("it needs " + alpha.place() + ", the strain per degree");
    return Varying(alpha, structure_.scope) * given(key);
  }

  Field field_;
  const Structure<D>& structure_;
  std::size_t member_;
};

}  // namespace

template <class D>
void read_member_load(const Field& field, const Structure<D>& structure, typename D::Step& step) {
  if (D::is_space) {
    refuse_all(field, Keys<1>{"pressure"},
               "pressure has no direction on a member in space; use qx, qy and qz");
    refuse_all(field, Keys<2>{"curvature", "temperature_gradient"},
               "in space it needs an axis; end the key with _y or _z");
  }
  static const std::vector<std::string_view> distributed = distributed_keys<D>();
  std::vector<std::string_view> keys{"member", "at",     "from",    "to",
                                     "axes",   "offset", "history", "last_step"};
  keys.insert(keys.begin() + 2, D::forces.begin(), D::forces.end());
  keys.insert(keys.end(), distributed.begin(), distributed.end());
  const std::size_t member = structure.members.of_value(field.allow(keys)["member"]);
  if (field["at"]) return read_point_load<D>(field, member, step.point_loads.emplace_back());
  refuse_all(field, D::forces,
             R"(a point load needs "at", the fraction of the length; a line load is )" +
                 std::string(D::is_space ? "qx, qy or qz" : "qx or qy"));
  if (!has_any(field, distributed)) {
    field.fail(R"(a load on a member needs "at" with a force or a moment, or one of )" +
               comma_list(distributed));
  }
  DistributedReader<D>(field, structure, member).read(step.member_loads);
}
template void read_member_load(const Field&, const Structure<Plane>&, Step&);
template void read_member_load(const Field&, const Structure<Space>&, space::Step&);

}  // namespace equipath::harness
