#include "elements/space/beam.hpp"

namespace equipath::detail::spatial {

void Beam::describe(const LocalState& at, bool with_forces,
                    std::span<CrossSection> sections) const {
  if (!with_forces) return shape(at, std::nullopt, sections);
  thread_local ResponseBuffer buffer;
  Response response =
      buffer.zeros(at.unknowns.size(), beam_ends + 2 * warps_ + inner().tangent_size());
  response.wants_rate = false;
  respond(at, Wanted::force, response);
  const Vector3d force = response.force.head<3>();
  const Index row = rotation_rows[1] + warps_;
  const Quaternion end = one_plus((at.theory.large ? 1 : 0) * at.unknowns.segment<4>(row));
  const Vector3d moment = moment_of(response.force.segment<4>(row), end);
  for (CrossSection& section : sections) {
    section.force += force + loads_->beyond(piece_, section.xi).at(at.factor);
    section.moment += moment;
  }
  shape(at, force, sections);
}

}  // namespace equipath::detail::spatial
