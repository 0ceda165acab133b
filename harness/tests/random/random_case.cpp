// Prints the model of a seed as a case file.
#include <charconv>
#include <cstdio>

#include "format/case.hpp"
#include "format/laws.hpp"
#include "format/profiles.hpp"
#include "trials.hpp"

namespace equipath::frames {
namespace {

auto profiles_of(Taper& t) { return std::array{&t.E, &t.A, &t.I, &t.G, &t.shear_area, &t.yield}; }
auto profiles_of(space::Taper& t) {
  return std::array{&t.E, &t.G, &t.A, &t.Iy, &t.Iz, &t.J, &t.shear_area_y, &t.shear_area_z, &t.Iw};
}

// Only laws and profiles that the harness made can be written.
template <class AnyModel>
std::string case_of(AnyModel model, const std::string& title) {
  const auto convert = [](Profile& profile) {
    if (profile) profile = harness::make_profile(profile.value.target<Curve>()->expression());
  };
  for (auto& section : model.sections) {
    for (Profile* profile : profiles_of(section.taper)) convert(*profile);
    if (std::optional<Law>& law = section.stress_law)
      law = harness::make_law({law->value.target<Ramps>()->expression()}, 0, section.strain);
  }
  for (auto& step : model.steps) {
    for (auto& load : step.member_loads) convert(load.profile);
  }
  return harness::plain_case(model, title);
}

}  // namespace
}  // namespace equipath::frames

int main(int count, char** arguments) try {
  using namespace equipath::frames;
  std::vector<std::string> words(arguments + 1, arguments + count);
  const Family family = take_family(words);
  const bool changed = std::erase(words, "--changed") > 0;
  unsigned seed = 0;
  const std::string word = words.size() == 1 ? words[0] : "";
  const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), seed);
  if (error != std::errc{} || *stop != 0) {
    std::fputs(
        "usage: random_case [FAMILY] [--changed] SEED\n"
        "--changed prints the second model of a relation.\n",
        stderr);
    return 2;
  }
  const Trial trial = family.trial_of(seed);
  const std::string title = "Random frame " + word + " (" + std::string(family.kind_of(seed)) + ")";
  std::visit([&](const auto& model) { std::fputs(case_of(model, title).c_str(), stdout); },
             changed ? trial.models.back() : trial.models.front());
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
