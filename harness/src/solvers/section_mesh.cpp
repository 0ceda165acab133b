#include "solvers/section_mesh.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "equipath/shapes.hpp"
#include "format/variant.hpp"

namespace equipath::harness {
namespace {

// Two Gauss points in each of equal cells between −1/2 and 1/2: at least `count` in all.
std::vector<double> gauss_pairs(double count) {
  const int cells = std::max(1, static_cast<int>(std::ceil(count / 2 - 1e-9)));
  std::vector<double> places;
  for (int cell = 0; cell < cells; ++cell) {
    for (const double side : {-1, 1})
      places.push_back((cell + 0.5 + side * std::numbers::inv_sqrt3 / 2) / cells - 0.5);
  }
  return places;
}

// Gauss points along the radius, and equal angles round it. In the plane one half stands for both.
std::vector<StressedFibre> round_fibres(const SectionShape& shape, int count, bool in_space) {
  const double outer = shape.depth / 2;
  const double wall = shape.outline == Outline::tube ? shape.flange_thickness : outer;
  const std::vector<double> rings = gauss_pairs(count * wall / shape.depth / (in_space ? 1 : 4));
  const int spokes = std::max(2, count) * (in_space ? 2 : 1);
  const double sector = (in_space ? 2 : 1) * std::numbers::pi / spokes;
  std::vector<StressedFibre> fibres;
  for (const double ring : rings) {
    const double r = outer + wall * (ring - 0.5);
    const double area = 2 * std::numbers::pi * r * wall / rings.size() / spokes;
    for (int i = 0; i < spokes; ++i) {
      const double angle = (i + 0.5) * sector;
      fibres.push_back({{r * std::cos(angle), in_space ? r * std::sin(angle) : 0, area}});
    }
  }
  return fibres;
}

std::vector<StressedFibre> merged_along_z(const std::vector<StressedFibre>& fibres, double depth) {
  std::map<std::pair<long long, long long>, StressedFibre> layers;
  for (const StressedFibre& fibre : fibres) {
    const std::pair key(std::llround(1e12 * fibre.y / depth), std::llround(1e12 * fibre.residual));
    layers.try_emplace(key, StressedFibre{{fibre.y}, fibre.residual}).first->second.area +=
        fibre.area;
  }
  std::vector<StressedFibre> merged;
  merged.reserve(layers.size());
  for (const auto& [key, layer] : layers) merged.push_back(layer);
  return merged;
}

}  // namespace

std::vector<StressedFibre> fibres_of(const SectionShape& shape,
                                     const std::optional<ResidualStress>& residual, int count,
                                     bool in_space) {
  const std::vector<Plate> plates = plates_of(shape, residual);
  if (plates.empty()) return round_fibres(shape, count, in_space);
  const double widest = std::max(shape.width, shape.bottom_width.value_or(0));
  const double depth = shape.weak_axis ? widest : shape.depth;
  const double width = shape.weak_axis ? shape.depth : widest;
  const double cosine = std::cos(turn_of(shape));
  const double sine = std::sin(turn_of(shape));
  std::vector<StressedFibre> fibres;
  for (const Plate& plate : plates) {
    const bool varies_along_z = in_space || plate.residual_per_z != 0;
    const std::vector<double> rows = gauss_pairs(count * plate.depth / depth);
    const std::vector<double> columns =
        gauss_pairs(varies_along_z ? count * plate.width / width : 1);
    const double area = plate.depth * plate.width / (rows.size() * columns.size());
    for (const double row : rows) {
      for (const double column : columns) {
        const double y = plate.y + row * plate.depth;
        const double z = plate.z + column * plate.width;
        fibres.push_back({{y * cosine - z * sine, y * sine + z * cosine, area},
                          plate.residual + plate.residual_per_y * row * plate.depth +
                              plate.residual_per_z * column * plate.width});
      }
    }
  }
  return in_space ? fibres : merged_along_z(fibres, depth);
}

template <class AnySection>
void write_fibres(JsonWriter& json, const AnySection& section, double s, const FibreBeams& beams) {
  constexpr bool in_space = std::is_same_v<AnySection, space::Section>;
  std::vector<StressedFibre> fibres;
  if (section.shape) {
    fibres = fibres_of(shape_at(*section.shape, s), section.residual_stress,
                       beams.fibres.value_or(ready_fibres(in_space)), in_space);
  }
  for (const Fibre& given : centred(section.fibres)) fibres.push_back({given});
  json.key("fibres").list();
  for (const StressedFibre& at : fibres)
    json.value(in_space ? std::vector{at.y, at.z, at.area} : std::vector{at.y, at.area});
  json.end();
  if (!section.residual_stress) return;
  json.key("residual").list();
  for (const StressedFibre& at : fibres) json.value(at.residual);
  json.end();
}
template void write_fibres(JsonWriter&, const Section&, double, const FibreBeams&);
template void write_fibres(JsonWriter&, const space::Section&, double, const FibreBeams&);

template <class M>
void write_section_mesh(JsonWriter& json, const M& model, const FibreBeams& beams) {
  std::set<std::size_t> yielding;
  for (const auto& member : model.members) {
    if (kind_of(member) == MemberKind::beam && yields_in_fibres(model.sections[member.section]))
      yielding.insert(member.section);
  }
  if (yielding.empty()) return;
  json.key("fibre_beams").object(Layout::line).field("points", beams.points);
  if (beams.formulation)
    json.field("formulation", formulation_names[static_cast<std::size_t>(*beams.formulation)]);
  json.end().key("sections").object();
  for (const std::size_t position : yielding) {
    const auto& section = model.sections[position];
    json.key(section.name).object(Layout::line);
    for_properties(section, [&](std::string_view key, double value, const Profile& profile) {
      if (key == "A" || key.starts_with('I')) json.field(key, value * profile(0.5));
    });
    write_fibres(json, section, 0.5, beams);
    json.end();
  }
  json.end();
}
template void write_section_mesh(JsonWriter&, const Model&, const FibreBeams&);
template void write_section_mesh(JsonWriter&, const space::Model&, const FibreBeams&);

}  // namespace equipath::harness
