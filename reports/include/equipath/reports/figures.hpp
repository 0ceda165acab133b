// Plots of a model and of its results, each with a caption.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "equipath/reports/plot.hpp"
#include "equipath/reports/wireframe.hpp"
#include "support/result_view.hpp"

namespace equipath::reports {

// The unloaded structure with its kinds of member, supports, joints, springs, links and loads.
Plot sketch(const Model& model);
Plot sketch(const space::Model& model);

// The critical and final states, and on a long way without limit points a few between. They are
// true to scale, unless they would not show; the key then gives their magnification.
Plot deformed_shapes(const Wireframe& frame, const ResultView& result);

// The mode of result.critical_points[index], on the shape that the structure has there.
Plot mode_shape(const Wireframe& frame, const ResultView& result, std::size_t index);

// A diagram of each section force across the unloaded members, with a name for its file. A force
// that is zero has an empty one, as have all if the state has no stations.
std::vector<std::pair<std::string, Plot>> force_diagrams(const Wireframe& frame,
                                                         const StateView& state);

enum class SectionForce : std::uint8_t { N, V, M };
inline Plot force_diagram(const Model& model, const State& state, SectionForce force) {
  return force_diagrams(model, state)[static_cast<std::size_t>(force)].second;
}

// The plane in which a path is drawn: the displacement of one freedom against the load factor.
// Where that factor is not the load (prescribed displacements, histories, several steps), the
// reaction or the applied force takes its place.
class PathPlane {
 public:
  PathPlane(const Model& model, Freedom freedom, const ResultView& typical);
  PathPlane(const space::Model& model, space::Freedom freedom, const ResultView& typical);

  const std::string& name() const { return name_; }  // such as "uy(tip)"
  Plot axes() const { return {.x = {abscissa_}, .y = {ordinate_}}; }
  std::vector<Point> points(const ResultView& result) const;
  // `gap` if the state lacks a value. The result tells where earlier steps ended.
  Point point(const StateView& state, const ResultView& result) const;

 private:
  template <class AnyModel, class AnyFreedom>
  void choose_axes(const AnyModel& model, AnyFreedom freedom, const ResultView& typical);

  std::size_t node_ = 0;
  std::string_view component_{};
  std::string name_{};
  std::string abscissa_{};
  std::string ordinate_{};
  std::function<double(const StateView&, const ResultView&)> load_{};  // none: the load factor
};

// With its critical points and events, its unstable parts dashed, and the reference's states.
Plot path_plot(const PathPlane& plane, const ResultView& result, const std::string& label,
               const std::optional<ResultView>& reference = {});

// These two are empty if nothing has yielded, and the second if the motion never reverses.
Plot plastic_zones(const Wireframe& frame, const StateView& state);
Plot load_loops(const PathPlane& plane, const ResultView& result);

// Such as "uy(tip)".
std::string freedom_name(const Model& model, Freedom freedom);
std::string freedom_name(const space::Model& model, space::Freedom freedom);

}  // namespace equipath::reports
