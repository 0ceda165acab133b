#include "cli/command.hpp"

namespace equipath::harness {

Command verify_command();
Command problems_command();
Command hunt_command();
Command solve_command();
Command reference_command();
Command buckle_command();
Command study_mesh_command();
Command study_solvers_command();
Command study_lateral_command();
Command list_command();
Command answers_command();
Command scorecard_command();
Command export_command();
Command import_command();
Command second_opinion_command();
Command check_element_command();
Command bench_command();

// In the order of --help.
std::vector<Command> commands() {
  return {verify_command(),        problems_command(),      hunt_command(),
          solve_command(),         reference_command(),     buckle_command(),
          study_mesh_command(),    study_solvers_command(), study_lateral_command(),
          list_command(),          answers_command(),       scorecard_command(),
          export_command(),        import_command(),        second_opinion_command(),
          check_element_command(), bench_command()};
}

}  // namespace equipath::harness
