// The answer of the solver, of a reference or of an outside program, as plain data.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "equipath/model.hpp"

namespace equipath {

// (ux, uy, rz) or (fx, fy, mz) at a node; empty where the producer has no value.
struct NodeValues {
  std::size_t node = 0;
  std::array<std::optional<double>, 3> values{};
};

// A cross-section of a member. N, V and M are what the part beyond it exerts on the part before
// it: N along the section's normal (tension is positive), V to the left of that, M anticlockwise.
struct Station {
  double s = 0;  // fraction of the initial length, from the member's first node
  double x = 0;  // unstressed position
  double y = 0;
  double ux = 0;
  double uy = 0;
  double rz = 0;
  double N = 0;
  double V = 0;
  double M = 0;
  double yielded = 0;         // the share of the section's area that has ever yielded
  double plastic_strain = 0;  // the largest in the section, in size
};

struct Shape {
  std::vector<NodeValues> nodes{};  // by rising node
  // Either empty, or the stations of every member by rising s, from 0 to 1. Where a point load
  // makes the section forces jump, two stations share their s: the one before it, then the one
  // beyond.
  std::vector<std::vector<Station>> members{};
};

enum class Stability : std::uint8_t { unknown, stable, unstable };

struct State : Shape {
  std::size_t step = 0;
  double load_factor = 0;
  std::vector<NodeValues> reactions{};  // on the structure, at held freedoms, by rising node
  Stability stability = Stability::unknown;
  std::optional<int> stability_index{};  // negative eigenvalues, if the tangent is symmetric
  std::vector<double> residuals{};  // what the method's convergence test measured on the way here
  // Each is empty, or has a value for every spring or link of the model. A link exerts its force on
  // its dependent freedom, and -factor times that on each term's.
  std::vector<double> spring_forces{};
  std::vector<double> link_forces{};
};

enum class CriticalKind : std::uint8_t { limit, bifurcation };

struct CriticalPoint {
  CriticalKind kind = CriticalKind::limit;
  State state{};
  int multiplicity = 1;
  Shape mode{};                 // its largest translation is 1
  std::size_t path_before = 0;  // how many states of the path precede it
};

// `corner` is any other passage from one smooth branch of an elastic law to the next.
enum class EventKind : std::uint8_t { slackens, engages, yields, unloads, corner };

// A member or a spring changes its state.
struct Event {
  EventKind kind = EventKind::corner;
  std::optional<std::size_t> member{};
  std::optional<std::size_t> spring{};
  std::optional<double> s{};  // of a beam's section
  std::size_t step = 0;
  double load_factor = 0;
};

// The structure has no stable equilibrium nearby, and moves at a constant load until it finds one.
struct Fall {
  std::size_t step = 0;
  double load_factor = 0;
  std::size_t path_before = 0;  // how many states of the path precede it
  std::size_t node = 0;         // that moves farthest
  double distance = 0;          // by which that node moves
};

// How far a result's own numbers are from satisfying the model, by statics alone.
struct Verification {
  struct Finding {
    double error = 0;     // relative
    std::string place{};  // where it is largest, in words
  };
  Finding equilibrium{};  // of each joint, each member, and all loads with all reactions
  Finding sections{};     // against their laws and capacities
  // The same, in members whose mesh or method the user chose. It is no failure.
  Finding discretisation{};
  bool passed = true;
  std::vector<std::string> unchecked{};  // what the findings leave out, each in words
};

struct Work {
  std::size_t dofs = 0;
  std::size_t increments = 0;
  std::size_t iterations = 0;
  std::size_t factorizations = 0;
  std::size_t cutbacks = 0;
  double seconds = 0;
};

enum class Status : std::uint8_t { stopped, completed };

struct Result {
  Status status = Status::stopped;
  std::string reason{};                 // where and why it stopped
  std::vector<std::string> warnings{};  // what a reader of the numbers must know
  State final{};                        // the last converged state
  std::vector<CriticalPoint> critical_points{};
  std::vector<State> path{};  // from the unloaded state to the final one
  Work work{};
  std::optional<double> error_estimate{};  // relative, if the producer has one
  std::vector<Event> events{};             // in the order of the path
  // If a step could not carry its load: the load factor that came nearest to its end.
  std::optional<double> peak_load_factor{};
  // One that has not passed makes the status `stopped`, and leads the reason.
  std::optional<Verification> verification{};
  std::vector<Fall> falls{};  // in the order of the path
};

// The value at a freedom in State::nodes or State::reactions, if it is there.
std::optional<double> value_at(const std::vector<NodeValues>& values, Freedom freedom);

}  // namespace equipath
