// The options that set an outside solver's fibre beams, and their study.
#pragma once

#include "cli/command.hpp"
#include "study/fibre_study.hpp"

namespace equipath::harness {

std::vector<Option> fibre_options();
FibreBeams fibre_beams_from(const Arguments& arguments);

// In `study mesh` those options take lists. These are the solvers with the last item of each.
Arguments solvers_to_study(const Arguments& arguments);

// Does nothing unless an outside program has solved a model with fibre sections.
void add_fibre_study(MeshStudy& study, const Run& run, const MeshOptions& mesh,
                     const Arguments& arguments);

}  // namespace equipath::harness
