#include <fmt/format.h>

#include "cli/command.hpp"
#include "study/lateral_study.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace equipath::harness {
namespace {

std::string lateral_json(const LateralStudy& study) {
  JsonWriter json;
  json.object().field("format", format_version).field("member", study.member);
  json.field("span", study.span).field("torsion_parameter", study.torsion_parameter);
  json.field("uniform_moment", study.uniform_moment);
  write_rows(json.key("moment_gradient"), study.gradients);
  write_rows(json.key("load_height"), study.heights);
  return json.end().finish();
}

std::string lateral_text(const LateralStudy& study) {
  return fmt::format(
             "Member '{}' on forks: L = {:.6g}, and (pi/L) sqrt(E Iw/GJ) = {:.4g}.\n"
             "A uniform moment buckles it at M0 = {:.10g}.\n",
             printable(study.member), study.span, study.torsion_parameter, study.uniform_moment) +
         as_text(gradients_caption, study.gradients) + as_text(heights_caption, study.heights);
}

int run_study_lateral(const Arguments& arguments) {
  const Case source = case_from(arguments);
  const std::optional<std::string> latex = output_file(arguments, "--latex", source.file);
  const LateralStudy study = study_lateral_buckling(source.model);
  print(arguments.has("--json") ? lateral_json(study) : lateral_text(study));
  if (latex) {
    write_file(*latex, as_latex(gradients_caption, study.gradients) +
                           as_latex(heights_caption, study.heights));
  }
  return exit_success;
}

}  // namespace

Command study_lateral_command() {
  const std::vector<Option> own{json_option(),
                                {"--latex", "FILE", "Also write the tables for LaTeX"}};
  return {
      .name = "study lateral",
      .summary = "Tabulate a beam's factors for moment gradient and load height, beside the codes'",
      .options = case_options() + own,
      .examples = {"equipath study lateral uniform-moment",
                   "equipath study lateral uniform-moment --set L=12 --json"},
      .run = run_study_lateral};
}

}  // namespace equipath::harness
