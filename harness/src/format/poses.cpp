#include "format/poses.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "format/document.hpp"
#include "format/expression.hpp"

namespace equipath::harness {
namespace {

using Orthogonal = std::array<std::array<double, 3>, 3>;

bool is_spatial(const Json& document) {
  return value_of(document, "nodes").items.front().items.size() == 3;
}

void multiply_keys(Json& entry, std::initializer_list<std::string_view> keys, double factor) {
  for (const std::string_view key : keys) {
    if (Json* value = find_key(entry, key)) multiply(*value, factor);
  }
}

void reverse_only(Json& part) {
  if (Json* only = find_key(part, "only"))
    only->text = only->text == "tension" ? "compression" : "tension";
}

// All lists of held freedoms.
std::vector<Json*> holds_in(Json& document) {
  std::vector<Json*> lists;
  for (Json* support : entries_of(document, "supports"))
    lists.push_back(support->type == Json::Type::list ? support : find_key(*support, "held"));
  for (Json* step : entries_of(document, "steps")) {
    for (const std::string_view key : {"fix", "release"})
      std::ranges::copy(entries_of(*step, key), std::back_inserter(lists));
  }
  return lists;
}

// Gives each freedom that a spring, a link or a target names a new measure, which is `change(dof)`
// times the old one. `change` may rename the freedom.
template <class Change>
void remeasure_freedoms(Json& document, const Change& change) {
  for (Json* spring : entries_of(document, "springs")) {
    const double factor = change(*find_key(*spring, "dof"));
    multiply_keys(*spring, {"k"}, 1 / (factor * factor));
    if (factor < 0 && !has_key(*spring, "direction")) reverse_only(*spring);
  }
  for (Json* link : entries_of(document, "links")) {
    const double factor = change(*find_key(*link, "dof"));
    for (Json* term : entries_of(*link, "terms"))
      multiply_keys(*term, {"factor"}, factor / change(*find_key(*term, "dof")));
  }
  for (Json* step : entries_of(document, "steps")) {
    Json* until = find_key(*step, "until");
    if (until != nullptr && has_key(*until, "dof"))
      multiply_keys(*until, {"value"}, change(*find_key(*until, "dof")));
  }
}

// x' = Q x. Rotations and moments are axial vectors, which also take the sign of det Q.
class Isometry {
 public:
  Isometry(const Orthogonal& q, double determinant) : q_(q), determinant_(determinant) {}

  Json applied(Json document) const {
    for (Json* node : entries_of(document, "nodes")) map_list(node, 1);
    for (Json* member : entries_of(document, "members")) {
      for (const std::string_view key : {"through", "y_axis"}) map_list(find_key(*member, key), 1);
      multiply_keys(*member, {"twist"}, determinant_);
      mirror_across(find_key(*member, "bow"));
      Json* bed = find_key(*member, "foundation");
      if (bed != nullptr && determinant_ < 0 && !has_key(*bed, "ky")) reverse_only(*bed);
    }
    for (Json* spring : entries_of(document, "springs")) {
      const bool turns = value_of(*spring, "dof").text[0] == 'r';
      map_list(find_key(*spring, "direction"), turns ? determinant_ : 1);
    }
    for (Json* floor : entries_of(document, "diaphragms")) map_list(find_key(*floor, "normal"), 1);
    for (Json* support : entries_of(document, "supports")) {
      if (!has_key(*support, "angle")) continue;
      if (!is_spatial(document)) multiply_keys(*support, {"angle"}, determinant_);
      if (is_spatial(document) && !has_key(*support, "axis"))
        set_key(*support, "axis", std::vector<double>{0, 0, 1});
      map_list(find_key(*support, "axis"), determinant_);
    }
    for (Json* load : entries_of(document, "loads")) map_load(*load, is_spatial(document));
    if (std::abs(q_[0][0]) > 0 && std::abs(q_[0][0]) < 1) return document;  // see is_isotropic()
    for (Json* held : holds_in(document)) {
      for (Json& dof : held->items) rename(dof);
    }
    remeasure_freedoms(document, [&](Json& dof) { return rename(dof); });
    return document;
  }

 private:
  void map_list(Json* point, double sign) const {
    if (point == nullptr) return;
    const std::vector<Json> old = point->items;
    for (std::size_t i = 0; i < old.size(); ++i) {
      point->items[i].number = 0;
      for (std::size_t j = 0; j < old.size(); ++j)
        point->items[i].number += sign * q_[i][j] * old[j].number;
    }
  }

  // Of y in the plane, or of [y, z].
  void mirror_across(Json* place) const {
    if (place != nullptr)
      multiply(place->items.empty() ? *place : place->items.back(), determinant_);
  }

  // Returns the sign that the freedom takes.
  double rename(Json& dof) const {
    if (dof.text == "warping") return 1;
    const std::size_t j = dof.text[1] - 'x';
    std::size_t i = 0;
    while (q_[i][j] == 0) ++i;
    dof.text[1] = static_cast<char>('x' + i);
    return q_[i][j] * (dof.text[0] == 'r' ? determinant_ : 1);
  }

  void map_components(Json& load, const std::string& initial) const {
    const bool axial = initial.ends_with('m') || initial == "r";
    const Json old = load;
    for (std::size_t i = 0; i < 3; ++i) {
      const std::string key = initial + static_cast<char>('x' + i);
      erase_key(load, key);
      for (std::size_t j = 0; j < 3; ++j) {
        Json term = value_of(old, initial + static_cast<char>('x' + j));
        if (q_[i][j] == 0 || term.type == Json::Type::null) continue;
        multiply(term, q_[i][j] * (axial ? determinant_ : 1));
        term.number += value_of(load, key).number;  // an expression is alone in its load
        set_key(load, key, term);
      }
    }
  }

  // In a mirror the member's axes stay right-handed, so the last of them is reversed.
  void map_load(Json& load, bool spatial) const {
    multiply_keys(load, {"pressure", "curvature", "curvature_x", "curvature_y"}, determinant_);
    mirror_across(find_key(load, "offset"));
    if (value_of(load, "axes").text != "member") {
      for (const char* initial : {"f", "m", "q", "qm", "u", "r"}) map_components(load, initial);
    } else if (spatial) {
      multiply_keys(load, {"qz", "fz", "mx", "my", "qmx", "qmy"}, determinant_);
    } else {
      multiply_keys(load, {"qy", "fy", "mz", "qmz"}, determinant_);
    }
  }

  Orthogonal q_;
  double determinant_;
};

// Whether nothing but the loads' components is tied to the global axes.
bool is_isotropic(Json document) {
  const bool spatial = is_spatial(document);
  bool isotropic = true;
  for (const Json* held : holds_in(document)) {
    const auto count = [&](char initial) {
      return std::ranges::count_if(held->items,
                                   [&](const Json& dof) { return dof.text[0] == initial; });
    };
    isotropic =
        isotropic && count('u') % (spatial ? 3 : 2) == 0 && (!spatial || count('r') % 3 == 0);
  }
  remeasure_freedoms(document, [&](const Json& dof) {
    isotropic = isotropic && !spatial && dof.text == "rz";
    return 1;
  });
  for (const Json* load : entries_of(document, "loads")) {
    isotropic =
        isotropic && value_of(*load, "axes").text != "projected" && !has_key(*load, "others") &&
        std::ranges::none_of(load->items, [](const Json& member) {
          return member.key.front() == 'u' || (member.key[0] == 'q' && !member.text.empty());
        });
  }
  return isotropic;
}

Json turned(const Json& document, bool oblique) {
  constexpr Orthogonal quarter{{{0, -1, 0}, {1, 0, 0}, {0, 0, 1}}};
  constexpr Orthogonal cyclic{{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}}};
  constexpr Orthogonal slanted{{{-0.6, -0.8, 0}, {0.8, -0.6, 0}, {0, 0, 1}}};
  constexpr Orthogonal skew{{{0.36, 0.48, -0.8}, {-0.8, 0.6, 0}, {0.48, 0.64, 0.6}}};
  const bool freely = oblique && is_isotropic(document);
  const Orthogonal& q = is_spatial(document) ? freely ? skew : cyclic : freely ? slanted : quarter;
  return Isometry(q, 1).applied(document);
}

// Whether a section may differ from its image in a mirror along y or z.
bool is_handed(const Json& section) {
  const Json& i_section = value_of(section, "i_section");
  return has_key(i_section, "bottom_width") || has_key(i_section, "bottom_flange_thickness") ||
         std::ranges::any_of(
             std::array{"channel", "tee", "angle", "fibres", "shear_centre", "beta_y", "beta_z"},
             [&](const char* key) { return has_key(section, key); });
}

// Swaps the member's ends, unless something on it is given along its own axes or varies along it.
void reverse_member(Json& document, Json& member) {
  const auto is_directed = [](const Json& entry) {
    return std::ranges::any_of(entry.items, [](const Json& item) {
      const bool is_formula = item.text == "s" || !(item.text.empty() || is_identifier(item.text));
      return (is_formula && item.key != "member" && item.key != "section") ||
             item.text == "member" || item.key == "twist" || item.key == "bow" ||
             item.key == "offset" || has_key(item, "only") || item.key == "moment" ||
             item.key.starts_with("curvature_");
    });
  };
  std::vector<Json*> loads = entries_of(document, "loads");
  std::erase_if(loads,
                [&](const Json* load) { return value_of(*load, "member").text != member.key; });
  const Json& section = value_of(value_of(document, "sections"), value_of(member, "section").text);
  if (is_directed(member) || is_directed(section) || is_handed(section) ||
      std::ranges::any_of(section.items, is_directed) ||
      (has_key(member, "through") && has_key(member, "y_axis")) ||
      std::ranges::any_of(loads, [&](const Json* load) { return is_directed(*load); })) {
    return;
  }
  std::ranges::reverse(find_key(member, "nodes")->items);
  for (Json* load : loads) {
    multiply_keys(*load, {"pressure", "curvature"}, -1);
    for (Json& item : load->items) {
      if (item.key == "at" || item.key == "from" || item.key == "to") item.number = 1 - item.number;
      if (item.key == "from" || item.key == "to") item.key = item.key == "to" ? "from" : "to";
    }
  }
}

Json renumbered(Json document) {
  for (Json* member : entries_of(document, "members")) reverse_member(document, *member);
  for (const std::string_view part : {"nodes", "sections", "members"})
    std::ranges::reverse(find_key(document, part)->items);
  for (Json* step : entries_of(document, "steps"))
    std::ranges::reverse(find_key(*step, "loads")->items);
  return document;
}

// Lengths and forces take these factors. A moment law does not follow.
Json rescaled(Json document, double length, double force) {
  const double area = length * length;
  multiply_keys(document, {"nodes"}, length);
  for (Json* section : entries_of(document, "sections")) {
    multiply_keys(*section, {"E", "G", "stress_law", "yield_stress"}, force / area);
    multiply_keys(*section, {"A", "shear_area", "shear_area_y", "shear_area_z"}, area);
    multiply_keys(*section, {"I", "Iy", "Iz", "J"}, area * area);
    multiply_keys(*section, {"Iw"}, area * area * area);
    multiply_keys(*section, {"shear_centre", "beta_y", "beta_z"}, length);
    multiply_keys(*section, {"yield_moment"}, force * length);
    for (Json& shape : section->items) {
      multiply_keys(shape,
                    {"depth", "width", "diameter", "thickness", "flange_thickness", "web_thickness",
                     "bottom_width", "bottom_flange_thickness"},
                    length);
    }
    for (Json* fibre : entries_of(*section, "fibres")) {
      multiply(*fibre, length);
      multiply(fibre->items.back(), length);
    }
  }
  for (Json* member : entries_of(document, "members")) {
    multiply_keys(*member, {"through", "length", "bow"}, length);
    multiply_keys(*member, {"end_springs"}, force * length);
    if (Json* bed = find_key(*member, "foundation"))
      multiply_keys(*bed, {"k", "ky", "kz"}, force / area);
  }
  for (Json* load : entries_of(document, "loads")) {
    multiply_keys(*load, {"fx", "fy", "fz", "qmx", "qmy", "qmz"}, force);
    multiply_keys(*load, {"mx", "my", "mz"}, force * length);
    multiply_keys(*load, {"ux", "uy", "uz", "offset"}, length);
    multiply_keys(*load, {"qx", "qy", "qz", "pressure"}, force / length);
    multiply_keys(*load, {"curvature", "curvature_x", "curvature_y", "curvature_z"}, 1 / length);
  }
  for (Json* spring : entries_of(document, "springs"))
    multiply_keys(*spring, {"k"}, force * length);
  remeasure_freedoms(document, [&](const Json& dof) { return dof.text[0] == 'u' ? length : 1; });
  return document;
}

}  // namespace

std::vector<Pose> poses_of(const Json& document, bool oblique) {
  constexpr Orthogonal mirror{{{-1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  std::vector<Pose> poses{{"mirrored", Isometry(mirror, -1).applied(document)},
                          {"turned", turned(document, oblique)},
                          {"renumbered", renumbered(document)}};
  // A mirror reverses z and not y, so one sign of force no longer serves a bed along both.
  const auto is_cornered = [](const Json& member) {
    const Json& bed = value_of(member, "foundation");
    return has_key(bed, "only") && has_key(bed, "ky") && has_key(bed, "kz");
  };
  if (std::ranges::any_of(value_of(document, "sections").items, is_handed) ||
      std::ranges::any_of(value_of(document, "members").items, is_cornered))
    poses.erase(poses.begin());
  const auto has_law = [](const Json& section) {
    return has_key(section, "moment") || !value_of(section, "stress_law").items.empty();
  };
  if (std::ranges::any_of(value_of(document, "sections").items, has_law)) return poses;

  // About as from metres and newtons to millimetres and kilonewtons, or back for a large model.
  double reach = 0;
  for (const Json& node : value_of(document, "nodes").items) {
    for (const Json& coordinate : node.items) reach = std::max(reach, std::abs(coordinate.number));
  }
  const double factor = reach < 50 ? 1024 : 1.0 / 1024;
  poses.push_back({"rescaled", rescaled(document, factor, 1 / factor)});
  return poses;
}

}  // namespace equipath::harness
