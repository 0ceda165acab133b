#include "statics/loads.hpp"

#include <limits>

namespace equipath::space::statics {
namespace {

double scheduled(const Schedule& schedule, double factor) {
  const std::vector<Point>& points = schedule.history;
  if (points.empty()) return factor;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const auto [a, b] = std::pair{points[i - 1], points[i]};
    if (factor <= b.x) return std::lerp(a.y, b.y, (factor - a.x) / (b.x - a.x));
  }
  return points.back().y;
}

// A point load lies between the two stations that share its place, if there are two.
std::size_t station_before(const std::vector<Station>& stations, double at) {
  const auto first = std::partition_point(stations.begin(), stations.end() - 1,
                                          [&](const auto& s) { return s.s < at - Span::near; });
  const auto i = static_cast<std::size_t>(first - stations.begin());
  const bool pair = i + 1 < stations.size() && stations[i + 1].s <= at + Span::near;
  return pair || i == 0 ? i : i - 1;
}

}  // namespace

History::History(const Frame& source, std::vector<Snapshot> states,
                 const std::vector<Event>& events)
    : frame(source),
      path(std::move(states)),
      ends(source.model.steps.size()),
      member_loads(source.model.members.size()),
      point_loads(source.model.members.size()),
      yielded(source.model.members.size()) {
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (path[i].step < ends.size()) ends[path[i].step] = i;
  }
  for (std::size_t k = 0; k < ends.size(); ++k) {
    const Step& step = frame.model.steps[k];
    for (std::size_t i = 0; i < step.member_loads.size(); ++i)
      member_loads[step.member_loads[i].member].emplace_back(k, i);
    for (std::size_t i = 0; i < step.point_loads.size(); ++i)
      point_loads[step.point_loads[i].member].emplace_back(k, i);
  }
  for (const Event& event : events) {
    if (event.kind == EventKind::yields && event.member) yielded.at(*event.member) = true;
  }
}

double History::amplitude(const Schedule& schedule, std::size_t step, const Snapshot& state) const {
  if (step > state.step) return 0;
  if (step == state.step) return scheduled(schedule, state.load_factor);
  const Target& until = frame.model.steps[step].until;
  const double ended = !until.freedom ? until.value
                       : ends[step]   ? path[*ends[step]].load_factor
                                      : 0;
  const double reached = scheduled(schedule, ended);
  if (!schedule.last_step || state.step <= *schedule.last_step) return reached;
  return state.step == *schedule.last_step + 1 ? reached * (1 - state.load_factor) : 0;
}

Vector3 global(const Vector3& load, LoadAxes given, const Axes& axes) {
  if (given == LoadAxes::member) return from_axes(axes, load);
  Vector3 same = load;
  for (std::size_t i = 0; i < 3 && given == LoadAxes::projected; ++i)
    same[i] *= norm(cross(axes[0], global_axes[i]));
  return same;
}

Span::Span(const History& history, std::size_t member, const Snapshot& state,
           const std::vector<Station>& stations)
    : stations_(stations), kinks_{std::numeric_limits<double>::infinity()} {
  const Model& model = history.frame.model;
  const auto include = [&](const Profile& profile) {
    if (!profile) return;
    varies = true;
    kinks_.insert(kinks_.end(), profile.corners.begin(), profile.corners.end());
  };
  const auto include_place = [&](const auto& load) {
    farthest = std::max(farthest, std::hypot(load.offset[0], load.offset[1]));
  };
  for (const auto& [step, i] : history.member_loads[member]) {
    const MemberLoad& load = model.steps[step].member_loads[i];
    const double amplitude = history.amplitude(load.schedule, step, state);
    if (amplitude == 0) continue;
    lines_.push_back({&load, amplitude, history.frame.pressure_of(step, i)});
    if (load.from > 0 || load.to < 1) kinks_.insert(kinks_.end(), {load.from, load.to});
    include(load.profile);
    include_place(load);
  }
  for (const auto& [step, i] : history.point_loads[member]) {
    const PointLoad& load = model.steps[step].point_loads[i];
    const double a = history.amplitude(load.schedule, step, state);
    points_.emplace_back(
        PointLoad{member, load.at, a * load.force, a * load.moment, load.axes, {}, load.offset},
        station_before(stations, load.at));
    kinks_.push_back(load.at);
    include_place(load);
  }
  const Member& given = model.members[member];
  if (given.element != "rigid") {
    const Taper& t = model.sections[given.section].taper;
    for (const Profile* profile :
         {&t.E, &t.G, &t.A, &t.Iy, &t.Iz, &t.J, &t.shear_area_y, &t.shear_area_z, &t.Iw})
      include(*profile);
  }
  if (given.length)
    chord_share_ =
        distance(model.nodes[given.nodes[0]], model.nodes[given.nodes[1]]) / *given.length;
  // A narrow feature of a profile must not fall between the first samples.
  constexpr int pieces = 32;
  for (int i = 1; varies && i < pieces; ++i) kinks_.push_back(static_cast<double>(i) / pieces);
  std::sort(kinks_.begin(), kinks_.end());
  std::sort(points_.begin(), points_.end(),
            [](const auto& a, const auto& b) { return a.first.at < b.first.at; });
}

Span::Distributed Span::at(double s, const Axes& axes, const Axes& section) const {
  Distributed sum;
  for (const auto& [load, amplitude, pressure] : lines_) {
    if (s < load->from || s > load->to) continue;
    const double factor = amplitude * load->profile(s);
    const double share = load->axes == LoadAxes::projected ? chord_share_ : 1;
    const Vector3 force = factor * share * global(load->q, load->axes, axes);
    Vector3 moment = factor * global(load->qm, load->axes, axes);
    if (farthest > 0) moment = moment + moment_of(force, load->offset, section);
    sum = {sum.force + force, sum.pressure + factor * pressure, sum.strain + factor * load->strain,
           sum.curvature + factor * load->curvature, sum.moment + moment};
  }
  return sum;
}

}  // namespace equipath::space::statics
