// A model while it is drawn. Members are 2 to 4 long and loads are near 1. Beams have EI near 200
// and EA near 50,000. Bars have EA near 500, so that both kinds give way alike.
#pragma once

#include <string>
#include <vector>

#include "format/document.hpp"
#include "hunt/generator.hpp"

namespace equipath::harness {

using Position = std::vector<double>;

class Draft {
 public:
  // With a stable skeleton: a clamped tree of beams, or bars that tie each node to earlier ones.
  Draft(const Recipe& plan, Draws& source);

  Json finish();  // shares the loads out among the steps

  std::size_t axes() const { return recipe.space ? 3 : 2; }
  std::string translation(char initial = 'u');  // such as "ux" or "fy"
  std::string rotation(char initial = 'r');
  double size(double typical);  // from half to three times that, of either sign
  Position direction();         // 2 to 4.3 long, and as a rule with whole coordinates

  Position position(const std::string& node) const;
  Position chord(const std::string& name);
  std::string add_node(const Position& at);
  std::string node_near(const std::string& node);
  std::string anchor_near(const std::string& node, bool clamped);
  std::string join(const std::string& a, const std::string& b, std::string_view element);
  std::string tie(std::string_view element);  // a further member, to a free node

  // The favourite member of a kind and a few others, or free node. Adds a bar if there is none.
  std::vector<std::string> some_beams() { return some_of(beams); }
  std::vector<std::string> some_bars();
  // Beams or bars, and perhaps the members that have these other elements.
  std::vector<std::string> some_members(std::initializer_list<std::string_view> others = {});
  std::string some_node();
  void favour(const std::string& beam);

  Json& member(const std::string& name) { return *find_key(part("members"), name); }
  Json& section(const std::string& name);  // of that member
  Json& part(std::string_view key);
  // A load with some components of a vector, such as fx and fy for 'f'.
  Json& load(std::string_view on, const std::string& name, char initial, double typical);

  const Recipe& recipe;
  Draws& draws;
  Json document;
  std::vector<std::string> free_nodes{};
  std::vector<std::string> beams{};
  std::vector<std::string> bars{};
  std::vector<Json> loads{};  // those with a "last_step" go into the first step
  std::vector<Json> steps{};

 private:
  std::vector<std::string> some_of(const std::vector<std::string>& names);
  void grow_frame();
  void grow_truss();

  std::size_t favourite_;
};

Position cross(Position a, Position b);  // with three coordinates
double norm(const Position& vector);

}  // namespace equipath::harness
