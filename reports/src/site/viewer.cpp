// The poses of a space model along its path, as data for the script that draws them.
#include <algorithm>
#include <cmath>

#include "equipath/reports/site.hpp"
#include "figures/pose.hpp"
#include "site/viewer_script.hpp"
#include "support/json.hpp"
#include "support/text.hpp"

namespace equipath::reports {
namespace {

constexpr std::size_t most_poses = 80;
constexpr std::size_t most_posed_members = 12000;  // over all poses: the page must stay small
constexpr std::size_t most_named_nodes = 14;

using Named = std::pair<const StateView*, std::string_view>;

// The critical points, the end, and evenly chosen states between: those that are whole.
std::vector<Named> states_to_show(const Wireframe& frame, const ResultView& result) {
  const std::size_t room = std::clamp<std::size_t>(
      most_posed_members / std::max<std::size_t>(frame.members.size(), 1), 1, most_poses);
  const std::size_t stride = result.path.size() / room + 1;
  std::vector<Named> states;
  for (std::size_t i = 0; i < std::max<std::size_t>(result.path.size(), 1); ++i) {
    for (const ResultView::Critical& point : result.critical_points) {
      if (point.path_before == i && states.size() < 2 * room)
        states.emplace_back(&point.state, name_of(point.kind));
    }
    if (i + 1 < result.path.size() && i % stride == 0 &&
        result.path[i].displacements.size == result.final.displacements.size) {
      states.emplace_back(&result.path[i], "");
    }
  }
  states.emplace_back(&result.final, result.status == Status::completed ? "end" : "stop");
  return states;
}

// In ten-thousandths of the model's size, from its first node. What is not known becomes null.
void write_place(JsonWriter& json, const Wireframe& frame, const Vector3& place) {
  for (const double x : place - frame.nodes.at(0).position)
    json.value(std::round(1e4 * x / frame.size));
}

bool shows_shape(const Wireframe& frame, std::size_t member) {
  return frame.members[member].shape && fin_depth(frame, member) > 0;
}

// For each member its outline at evenly spaced fractions, which are two if it does not vary. The
// outline is a list of loops, and a loop has y and z in turn, in the units of a place.
void write_outlines(JsonWriter& json, const Wireframe& frame) {
  json.list();
  for (std::size_t m = 0; m < frame.members.size(); ++m) {
    json.list();
    const Wireframe::Member& member = frame.members[m];
    const auto varies = [](const ShapeTaper& t) {
      return t.depth || t.width || t.flange_thickness || t.web_thickness || t.bottom_width ||
             t.bottom_flange_thickness;
    };
    const int count = !shows_shape(frame, m) ? 0 : varies(member.shape->taper) ? 17 : 2;
    for (int i = 0; i < count; ++i) {
      json.list();
      for (const std::vector<Point>& loop : member.outline(i / (count - 1.0))) {
        json.list();
        for (const auto [y, z] : loop)
          json.value(std::round(1e5 * y / frame.size) / 10)
              .value(std::round(1e5 * z / frame.size) / 10);
        json.end();
      }
      json.end();
    }
    json.end();
  }
  json.end();
}

// For each member the points of its axis, and then either those of its fin's edge, or in
// thousandths the fraction s and the y and z axes of each section.
void write_pose(JsonWriter& json, const Wireframe& frame, const Pose& pose, bool with_fins) {
  json.list();
  for (std::size_t m = 0; m < pose.size(); ++m) {
    const double depth = with_fins && !shows_shape(frame, m) ? fin_depth(frame, m) : 0;
    json.list().list();
    for (const PosedSection& at : pose[m]) write_place(json, frame, at.centre);
    json.end().list();
    for (const PosedSection& at : pose[m]) {
      if (depth > 0) write_place(json, frame, at.centre + depth * at.axes[1]);
    }
    json.end().list();
    for (std::size_t i = 0; i < pose[m].size() && with_fins && shows_shape(frame, m); ++i) {
      const auto& [centre, axes, s] = pose[m][i];
      for (const double x :
           {s, axes[1][0], axes[1][1], axes[1][2], axes[2][0], axes[2][1], axes[2][2]})
        json.value(std::round(1e3 * x));
    }
    json.end().end();
  }
  json.end();
}

void write_vector(JsonWriter& json, const char* key, const Vector3& vector) {
  json.field(key, std::vector(vector.begin(), vector.end()));
}

}  // namespace

Html viewer(Page& page, const Wireframe& frame, const ResultView& result) {
  if (!frame.spatial) return {};
  const std::vector<Named> states = states_to_show(frame, result);
  double motion = 0;
  for (const Named& named : states) motion = std::max(motion, motion_of(frame, *named.first));
  const double factor = magnification(motion);

  JsonWriter json;
  json.object(JsonWriter::Layout::line);
  write_vector(json, "right", frame.right);
  write_vector(json, "up", frame.up);
  write_vector(json, "vertical", frame.vertical);
  write_pose(json.key("unloaded"), frame, unloaded_pose(frame), false);
  write_outlines(json.key("outlines"), frame);
  json.key("nodes").list();
  for (const Wireframe::Node& node : frame.nodes) {
    const bool named = frame.nodes.size() <= most_named_nodes;
    if (!named && !node.supported) continue;
    json.object().field("name", named ? shortened(node.name, 24) : "");
    write_place(json.field("supported", node.supported).key("at").list(), frame, node.position);
    json.end().end();
  }
  json.end().key("states").list();
  for (const auto& [state, what] : states) {
    const bool unstable = what.empty() && state->stability == Stability::unstable;
    json.object().field("label", state_label(frame, *state, unstable ? "unstable" : what));
    write_pose(json.key("members"), frame, pose_of(frame, *state, factor), state->members > 0);
    json.end();
  }
  json.end().end();

  page.files["viewer.js"] = viewer_script;
  const std::string last = std::to_string(states.size() - 1);
  const Html picture = tag("canvas", {},
                           {{"tabindex", "0"},
                            {"role", "img"},
                            {"aria-label", "The deformed model. The arrow keys turn it."}});
  const Html controls =
      void_tag("input",
               {{"type", "range"}, {"max", last}, {"value", last}, {"aria-label", "State"}}) +
      tag("output", {}) + tag("button", "Reset view", {{"type", "button"}});
  const Html caption = "Drag the model to turn it, and move the slider along the path. " +
                       (factor == 1 ? "It is true to scale."
                                    : "Displacements are magnified " + rounded(factor) + " times.");
  // The script shows the figure, so a reader without scripts sees no dead controls.
  return tag("figure",
             picture + tag("div", controls) + tag("figcaption", caption) +
                 tag("script", {}, {{"src", "viewer.js"}}),
             {{"class", "viewer"}, {"hidden", ""}, {"data-scene", trimmed(json.finish())}});
}

}  // namespace equipath::reports
