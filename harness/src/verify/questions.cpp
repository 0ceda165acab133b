#include "verify/questions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <mutex>

#include "format/document.hpp"
#include "solvers/needs.hpp"
#include "solvers/outside_solver.hpp"
#include "support/text.hpp"
#include "verify/comparison.hpp"
#include "verify/grade.hpp"

namespace equipath::harness {
namespace {

// Some numbers of a question come from the reference, whose last digits differ between machines.
void spell_out(const Json& value, std::string& text) {
  text += fmt::format("{}:{}:{:.6e}[", value.key, value.text, value.number + 0.0);
  for (const Json& item : value.items) spell_out(item, text);
  text += ']';
}

// Answers with Equipath's solver, and notes what it is asked.
class Listener : public Producer {
 public:
  explicit Listener(const Case& source) : source_(source) {}
  std::string name() const override { return "listener"; }
  std::optional<Grading> grading() const override {
    return Grading{.divisions = ready_divisions, .one_mesh = true};
  }

  Answer solve(const AnyModel& model, const Request& request) const override {
    note({source_, request.label, model});
    if (declines_targets && has_need(model, "displacement-target"))
      return unsupported("needs displacement-target");
    return solver_->solve(model, request);
  }

  std::vector<double> buckling_factors(const AnyModel& model, int modes) const override {
    note({source_, "buckling", model, modes});
    return solver_->buckling_factors(model, modes);
  }

  bool declines_targets = false;
  mutable std::vector<Question> questions;

 private:
  void note(Question question) const {
    const std::scoped_lock lock(mutex_);
    questions.push_back(std::move(question));
  }

  const Case& source_;
  std::unique_ptr<OutsideSolver> solver_ = make_own_solver();
  mutable std::mutex mutex_;
};

}  // namespace

Question::Question(const Case& source, const std::string& label, AnyModel posed, int modes)
    : title(source.name),
      model(with_divisions(std::move(posed), ready_divisions)),
      buckling_modes(modes),
      stem(slug(source.name)),
      fingerprint(fingerprint_of(model, modes)) {
  std::string_view part = label;
  if (part.starts_with(source.name + " ") || part.starts_with(source.name + ","))
    part.remove_prefix(source.name.size() + 1);
  part = trimmed(part);
  if (part.empty()) return;
  title += fmt::format(", {}", part);
  stem += "-" + slug(part);
}

// The hash is FNV-1a, by Fowler, Noll and Vo.
std::string fingerprint_of(const AnyModel& model, int buckling_modes) {
  std::string text = std::to_string(buckling_modes);
  spell_out(document_of(continuum_of(model)), text);
  std::uint32_t hash = 2166136261U;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 16777619U;
  return fmt::format("{:08x}", hash);
}

std::vector<Question> questions_of(const Case& source, const VerifyOptions& options) {
  References references;
  VerifyOptions shared = options;
  shared.references = &references;
  Listener listener(source);
  grade_case(source, listener, shared);
  listener.declines_targets = std::ranges::any_of(listener.questions, [](const Question& asked) {
    return has_need(asked.model, "displacement-target");
  });
  if (listener.declines_targets) grade_case(source, listener, shared);
  std::ranges::sort(listener.questions, [](const Question& a, const Question& b) {
    return std::tie(a.stem, a.fingerprint) < std::tie(b.stem, b.fingerprint);
  });
  return std::move(listener.questions);
}

}  // namespace equipath::harness
