#include "solvers/declaration.hpp"

#include <algorithm>

#include "format/variant.hpp"
#include "support/errors.hpp"
#include "support/text.hpp"

namespace equipath::harness {

void read_declaration(const Field& object, Declaration& declared,
                      std::vector<std::string>* warnings) {
  if (!object) return;
  constexpr Keys<9> keys{"name",       "version", "geometry",          "rod", "bar_strain", "shear",
                         "stretching", "solid",   "finds_bifurcations"};
  if (warnings == nullptr) object.allow(keys);
  for (const Field& member : object.members()) {
    const auto is_it = [&](std::string_view key) { return is_keyword(member.key(), key); };
    if (warnings != nullptr && std::ranges::none_of(keys, is_it))
      warnings->push_back("ignored in \"solver\": " + unknown_name("key", member.key(), keys));
  }
  object["geometry"].read(declared.geometry);
  declared.name = object["name"].text_or(declared.name);
  if (const Field version = object["version"]) declared.version = version.name();
  object["rod"].read(declared.rod);
  object["bar_strain"].read(declared.bar_strain);
  declared.shear = object["shear"].boolean_or(declared.shear);
  declared.stretching = object["stretching"].boolean_or(declared.stretching);
  declared.solid = object["solid"].boolean_or(declared.solid);
  declared.finds_bifurcations =
      object["finds_bifurcations"].boolean_or(declared.finds_bifurcations);
}

Geometry geometry_of(const AnyModel& model) {
  return model.visit([](const auto& frame) { return frame.geometry; });
}

Geometry lower_of(Geometry a, Geometry b) {
  return a == Geometry::linear || b == Geometry::nonlinear ? a : b;
}

AnyModel as_declared(AnyModel model, const Declaration& declared) {
  const Variant theory{.geometry = lower_of(geometry_of(model), declared.geometry),
                       .strain = declared.bar_strain};
  return apply(theory, declared.shear ? std::move(model) : without_shear(std::move(model)));
}

bool changes(const Declaration& declared, const AnyModel& model) {
  return model.visit([&](const auto& frame) {
    return lower_of(frame.geometry, declared.geometry) != frame.geometry ||
           std::ranges::any_of(frame.members, [&](const auto& member) {
             const auto* section = section_of(frame, member);
             return is_bar(member)
                        ? declared.bar_strain.value_or(section->strain) != section->strain
                        : is_beam(member) && !declared.shear && has_shear(*section);
           });
  });
}

std::string theory_in_words(const AnyModel& model, const Declaration& declared) {
  const Geometry geometry = lower_of(geometry_of(model), declared.geometry);
  const bool has_beams = count_of(model, is_beam) > 0;
  std::string words(name_of(geometry));
  if (geometry != geometry_of(model))
    words += " in place of " + std::string(name_of(geometry_of(model)));
  if (changes({.shear = declared.shear}, model)) words += ", no shear";
  if (has_beams && !declared.stretching) words += ", no stretching";
  if (has_beams && declared.solid) words += ", solid beams";
  if (geometry != Geometry::nonlinear) return words;
  if (changes({.bar_strain = declared.bar_strain}, model))
    words += ", " + std::string(name_of(*declared.bar_strain)) + " strain in bars";
  if (has_beams && !model.is_space() && declared.rod && declared.rod != RodTheory::reissner)
    words += ", " + std::string(name_of(*declared.rod)) + " rod";
  return words;
}

}  // namespace equipath::harness
