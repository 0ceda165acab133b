// A result read by the names of its components, whatever its dimension. Comparisons, tables and
// path plots see only this. A view does not own its numbers, and must not outlive them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "equipath/space/result.hpp"
#include "equipath/verification.hpp"

namespace equipath {
inline namespace support {

enum class Kind : std::uint8_t { translation, rotation, force, moment };

struct Component {
  std::string_view name{};  // such as "uy", "mz" or "N"
  Kind kind = Kind::translation;
};

std::vector<std::string_view> names_in(std::span<const Component> components);

// Those of one dimension. A station has the displacements, then as many section forces.
struct Components {
  std::span<const Component> displacements() const { return stations.first(reactions.size()); }
  std::span<const Component> section_forces() const { return stations.last(reactions.size()); }

  std::span<const Component> stations{};
  std::span<const Component> reactions{};
  std::span<const std::string_view> coordinates{};
};
extern const Components plane_components;
extern const Components space_components;

inline constexpr std::array<std::string_view, 2> yielding_names{"yielded", "plastic_strain"};
// The fields of space::Warping, in their order.
inline constexpr std::array<std::string_view, 4> warping_names{"twist_rate", "B", "Tw", "Tsv"};

// A value of each component in each of `size` rows.
struct Records {
  std::optional<double> at(std::size_t row, std::string_view component) const;

  std::span<const Component> components{};
  std::size_t size = 0;
  std::function<std::optional<double>(std::size_t row, std::size_t column)> cell{};
};

// The displacements or the reactions, by rising node.
struct NodeRecords : Records {
  std::optional<double> at_node(std::size_t wanted, std::string_view component) const;

  std::function<std::size_t(std::size_t row)> node{};
};

// The stations of a member, by rising fraction s of its length. Two share s at a jump.
struct StationRecords : Records {
  std::function<double(std::size_t row)> s{};
  std::function<std::array<double, 3>(std::size_t row)> position{};  // unstressed
  std::function<std::vector<Extremes::Range>()> extremes{};          // of each section force
  // The share of the section that has yielded, and its largest plastic strain.
  std::function<std::array<double, 2>(std::size_t row)> yielding{};
  // As in `warping_names`. Only a thin-walled member has it.
  std::function<std::array<double, 4>(std::size_t row)> warping{};

  // A component, or one of `warping_names`.
  std::optional<double> named(std::size_t row, std::string_view name) const;
  // Among the stations, of the column of `warping_names`. It is 0 unless the member warps.
  Extremes::Range warping_range(std::size_t column) const;
  std::array<double, 2> most_yielding() const;  // the largest of each along the member
};

struct StateView {
  StateView(const State& state);
  StateView(const space::State& state);
  explicit StateView(const Shape& mode);
  explicit StateView(const space::Shape& mode);

  // A view that keeps its state alive.
  template <class AnyState>
  static StateView owning(AnyState state) {
    const auto kept = std::make_shared<const AnyState>(std::move(state));
    StateView view(*kept);
    view.owner = kept;
    return view;
  }

  bool warps() const;  // whether any member does

  const Components* components = nullptr;
  std::size_t step = 0;
  double load_factor = 0;
  Stability stability = Stability::unknown;
  std::optional<int> stability_index{};
  NodeRecords displacements{};
  NodeRecords reactions{};
  std::size_t members = 0;  // all, or none
  std::function<StationRecords(std::size_t member)> stations{};
  std::span<const double> spring_forces{};
  std::span<const double> link_forces{};
  std::span<const double> residuals{};
  std::shared_ptr<const void> owner{};
};

struct ResultView {
  struct Critical {
    CriticalKind kind;
    int multiplicity;
    std::size_t path_before;
    StateView state;
    StateView mode;
  };
  ResultView(const Result& result);
  ResultView(const space::Result& result);

  Status status = Status::stopped;
  StateView final;
  std::vector<StateView> path{};
  std::vector<Critical> critical_points{};
  std::span<const Event> events{};
  std::string_view reason{};
  std::span<const std::string> warnings{};
  Work work{};
  std::optional<double> error_estimate{};
  std::optional<double> peak_load_factor{};
  std::optional<Verification> verification{};
  std::span<const Fall> falls{};
};

}  // namespace support
}  // namespace equipath
