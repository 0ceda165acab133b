// What must hold for any bytes. The fuzzers search for exceptions, and the tests replay their
// finds.
#pragma once

#include <stdexcept>
#include <string>

#include "compare/error_norm.hpp"
#include "format/case.hpp"
#include "format/document.hpp"
#include "format/result_json.hpp"
#include "solvers/protocol.hpp"
#include "support/errors.hpp"
#include "verify/answer_table.hpp"
#include "verify/baseline.hpp"

namespace equipath::harness {

// They are refused with an InputError, or else each model survives being written and read again.
inline void try_as_case(const std::string& bytes) {
  Case source;
  try {
    source = parse_case(bytes, "fuzz.json");
  } catch (const InputError&) {
    return;
  }
  const Run& run = source.runs.back();
  if (run.expected_end) return;
  const std::string plain = plain_case(run.model, source.title);
  if (plain_case(parse_case(plain, "plain.json").model, source.title) != plain) {
    throw std::logic_error("the model changed when it was read again");
  }
}

inline const AnyModel& fuzzed_cantilever() {
  static const AnyModel model = parse_case(R"({
    "nodes": {"root": [0, 0], "tip": [1, 0]}, "sections": {"s": {"E": 1, "A": 1, "I": 1}},
    "members": {"beam": {"nodes": ["root", "tip"], "section": "s"}},
    "supports": {"root": ["ux", "uy", "rz"]}, "steps": [{"loads": [{"node": "tip", "fy": 1}]}]})",
                                           "cantilever.json")
                                    .model;
  return model;
}

// As an outside solver's output they get an ending, and any result can be compared and written.
inline void try_as_result(const std::string& bytes) {
  const AnyModel& model = fuzzed_cantilever();
  const Answer answer = read_answer(bytes, model);
  if (answer.ending > Ending::stopped) return;
  const ResultView result = answer.result;
  ErrorNorm(model, result).state(result.final, result.final);
  parse_json(result_json(model, result));
}

// As an answer in CSV they are refused with an InputError, or else are a result like any other.
inline void try_as_table(const std::string& bytes) {
  Json result;
  try {
    result = result_from_table(bytes, fuzzed_cantilever());
  } catch (const InputError&) {
    return;
  }
  parse_json(text_of(result));
  try_as_result(text_of(result));
}

// As a baseline they are refused with an InputError, or else survive being saved and read again.
inline void try_as_baseline(const std::string& bytes) {
  std::string saved;
  try {
    saved = Baseline::parse(bytes).text();
  } catch (const InputError&) {
    return;
  }
  if (Baseline::parse(saved).text() != saved) {
    throw std::logic_error("the baseline changed when it was read again");
  }
}

}  // namespace equipath::harness
