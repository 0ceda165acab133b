// A folder of answers to what `problems` wrote, graded like a solver. See docs/problems.md.
#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "solvers/outside_solver.hpp"
#include "verify/comparison.hpp"
#include "verify/questions.hpp"

namespace equipath::harness {

class AnswerFolder : public OutsideSolver {
 public:
  AnswerFolder(std::filesystem::path folder, OutsideOptions options);  // throws InputError
  std::string name() const override { return "the answers in " + folder_.string(); }
  std::vector<double> buckling_factors(const AnyModel& model, int modes) const override;

  // A case is `missing` if one of its own problems has no answer, and at best `partial` if a
  // further question has none.
  CaseOutcome grade(const Case& source, const VerifyOptions& options) const;

  // What those calls found missing or stale, and the files that cannot be answers, a line each.
  std::string gaps() const;

 private:
  class Sitting;
  using Files = std::vector<std::filesystem::path>;

  int default_divisions() const override { return divisions_; }
  Answer run(const AnyModel& model, const std::string& label) const override;
  void index(const std::filesystem::path& file);
  const Files* answers_to(const std::string& fingerprint) const;
  std::string note_gap(const Question& question, const std::set<std::string>& current) const;

  std::filesystem::path folder_;
  int divisions_ = 0;                     // that the problems were written with
  std::map<std::string, Files> answers_;  // by fingerprint
  std::set<std::string> posed_;           // the fingerprints of the problems in the folder
  mutable std::set<std::string> gaps_;
  mutable std::mutex gaps_mutex_;
};

}  // namespace equipath::harness
