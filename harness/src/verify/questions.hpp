// The models that grading puts to a solver, for one that gets them all at once as files.
#pragma once

#include <string>
#include <vector>

#include "verify/verify.hpp"

namespace equipath::harness {

struct Question {
  // `label` is that of the request.
  Question(const Case& source, const std::string& label, AnyModel posed, int modes = 0);

  // Of its files, such as "nafems-nlgb4-mirrored-5c01e7aa".
  std::string name() const { return stem + "-" + fingerprint; }

  std::string title;
  AnyModel model;
  int buckling_modes;  // if not 0, that many factors are asked for in place of a path
  std::string stem;
  std::string fingerprint;
};

// Eight hexadecimal digits that change with the continuum problem, but not with its mesh or with
// round-off in its numbers. In an answer's name they tie it to the model that it was made for.
inline constexpr std::size_t fingerprint_length = 8;
std::string fingerprint_of(const AnyModel& model, int buckling_modes = 0);

// All that grading asks of a solver that is right, whether or not it can end a step at a
// displacement. They are sorted by name.
std::vector<Question> questions_of(const Case& source, const VerifyOptions& options);

}  // namespace equipath::harness
