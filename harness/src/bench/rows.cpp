// Each row of `bench`, with its models at their usual sizes.
#include <array>
#include <cmath>

#include "bench/bench.hpp"
#include "bench/frames.hpp"
#include "format/variant.hpp"

namespace equipath::harness {
namespace {

using Size = const BenchOptions&;

// A plane frame with this many times the storeys has ten times the members.
const double tenfold = std::sqrt(10.0);

// Each takes the factor by which its number of members grows.
Model rods(Size size, double growth = 1, std::optional<Only> only = Only::tension) {
  return braced_frame(size.scaled(30 * std::sqrt(growth)), only);
}
Model lifting_rail(Size size, double growth = 1, std::optional<Only> only = Only::compression) {
  return rail(std::max(size.scaled(1200 * growth), 25), only);
}
Model hinges(Size size, double growth = 1, bool yields = true) {
  return hinging_frame(size.scaled(15 * std::sqrt(growth)), yields);
}
Model steel(Size size, double growth = 1) {
  return steel_frame(size.scaled(10 * std::sqrt(growth)));
}

Model with_follower(Model frame) {
  frame.steps[0].nodal_loads.back().follower = true;
  return frame;
}

Models peak_models(Size size) {
  const int storeys = size.scaled(30);
  Model swayed = tall_frame(storeys);
  swayed.steps[0].until = {Freedom{top_left_joint(storeys), Dof::ux}, 1.0 * storeys};
  return {{"unswayed-frame", tall_frame(storeys)}, {"swayed-frame", swayed}};
}

Models fine_mesh_models(Size /*size*/) {
  return {{"nlgb4-1024", apply({.element = "corotational", .divisions = 1024}, nlgb4())},
          {"nlgb4-10000", apply({.element = "corotational", .divisions = 10000}, nlgb4())}};
}

Models xara_models(Size size) {
  const space::Model frame = space_frame(size.scaled(8), size.scaled(20));
  const Variant as_xara{.element = "corotational",
                        .divisions = 4,
                        .method = Method::newton_fixed,
                        .first_increment = 0.2,
                        .tolerance = 1e-6};
  return {{"space-tower", frame}, {"meshed-space-tower", apply(as_xara, frame)}};
}

NamedModel meshed_frame(Size size) { return {"meshed-frame", meshed_tall_frame(size.storeys)}; }
NamedModel plain_frame(Size size) { return {"frame", tall_frame(size.storeys)}; }
NamedModel block(Size size) {
  return {"space-frame", space_frame(size.scaled(10), size.scaled(15))};
}

const auto rows = std::to_array<Benchmark>({
    {"accuracy", "opensees",
     [](Size) {
       return Models{{"nlgb4", nlgb4()}, {"lee-frame", lee_frame()}};
     },
     bench_accuracy},
    {"bend", "opensees",
     [](Size) {
       return Models{{"bend-45", bend_45()}};
     },
     bench_bend},
    {"frame", "opensees", [](Size size) { return Models{meshed_frame(size)}; }, bench_frame},
    {"space-frame", "opensees", [](Size size) { return Models{block(size)}; }, bench_space_frame},
    {"xara", "xara", xara_models, bench_xara},
    {"pushover", "opensees",
     [](Size size) {
       return Models{{"steel-frame", steel(size)}};
     },
     bench_pushover},
    {"fine-mesh", "opensees", fine_mesh_models, bench_fine_mesh},
    {"buckling", "", [](Size size) { return Models{plain_frame(size)}; }, bench_buckling},
    {"follower", "",
     [](Size size) {
       return Models{plain_frame(size), {"follower", with_follower(tall_frame(size.storeys))}};
     },
     bench_follower},
    {"peak", "", peak_models, bench_peak},
    {"rods", "",
     [](Size size) {
       return Models{{"two-way-rods", rods(size, 1, {})}, {"tension-rods", rods(size)}};
     },
     bench_one_sided},
    {"lift-off", "",
     [](Size size) {
       return Models{{"held-rail", lifting_rail(size, 1, {})},
                     {"lifting-rail", lifting_rail(size)}};
     },
     bench_one_sided},
    {"hinges", "",
     [](Size size) {
       return Models{{"elastic-twin", hinges(size, 1, false)}, {"plastic-hinges", hinges(size)}};
     },
     bench_hinges},
    {"net", "",
     [](Size size) {
       return Models{{"small-net", cable_net(size.scaled(7))}, {"net", cable_net(size.scaled(23))}};
     },
     bench_net},
    {"scaling", "",
     [](Size size) {
       return Models{meshed_frame(size),
                     {"large-frame", meshed_tall_frame(size.scaled(100 * tenfold))}};
     },
     bench_scaling},
    {"space-scaling", "",
     [](Size size) {
       return Models{block(size),
                     {"large-space-frame", space_frame(size.scaled(22), size.scaled(33))}};
     },
     bench_scaling},
    {"rods-scaling", "",
     [](Size size) {
       return Models{{"tension-rods", rods(size)}, {"many-tension-rods", rods(size, 10)}};
     },
     bench_growth},
    {"lift-off-scaling", "",
     [](Size size) {
       return Models{{"lifting-rail", lifting_rail(size)},
                     {"long-lifting-rail", lifting_rail(size, 10)}};
     },
     bench_growth},
    {"hinges-scaling", "",
     [](Size size) {
       return Models{{"plastic-hinges", hinges(size)}, {"many-plastic-hinges", hinges(size, 10)}};
     },
     bench_growth},
    {"pushover-scaling", "",
     [](Size size) {
       return Models{{"steel-frame", steel(size)}, {"large-steel-frame", steel(size, 10)}};
     },
     bench_growth},
    {"reference", "",
     [](Size size) {
       return Models{{"small-reference-frame", tall_frame(size.scaled(10))},
                     {"reference-frame", tall_frame(size.scaled(31))}};
     },
     bench_reference},
});

}  // namespace

std::span<const Benchmark> benchmarks() { return rows; }

}  // namespace equipath::harness
