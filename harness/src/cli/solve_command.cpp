#include "cli/analysis.hpp"
#include "support/errors.hpp"

namespace equipath::harness {

Command solve_command() {
  return {
      .name = "solve",
      .summary = "Follow the equilibrium path of one model",
      .options = analysis_options() + std::vector{report_option()} + variant_options() +
                 producer_options(),
      .examples = {"equipath solve model.json --report report", "equipath solve lee-frame --json",
                   "equipath solve nlgb4 --element corotational --divisions 16 --method riks",
                   "equipath solve nlgb4 --set L=6.4 --output result.json"},
      .run = [](const Arguments& arguments) {
        const std::unique_ptr<Producer> producer = producer_from(arguments);
        if (arguments.has("--time-limit") && !producer->is_library())
          throw InputError(
              "--time-limit: is for Equipath's own solver; an outside one has --timeout");
        return analyse(arguments, *producer);
      }};
}

}  // namespace equipath::harness
