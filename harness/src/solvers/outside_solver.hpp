// A producer that is judged on the physics alone: another program, or a user's element.
#pragma once

#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "solvers/mesh.hpp"
#include "solvers/producer.hpp"

namespace equipath::harness {

struct OutsideOptions {
  std::string words{};  // that choose all this on the command line, for reports
  Limits limits{};
  std::filesystem::path logs{};       // if not empty, every run's folder is made and kept there
  std::optional<double> tolerance{};  // in place of the one that suits the theory and the mesh
  Json declaration{.type = Json::Type::object};  // the user's, which overrules the solver's
  FibreBeams beams{};
  bool one_mesh = false;  // as in Grading
};

class OutsideSolver : public Producer {
 public:
  explicit OutsideSolver(OutsideOptions options) : options_(std::move(options)) {}
  const OutsideOptions& options() const { return options_; }

  std::string title() const final;
  std::optional<Grading> grading() const final {
    return Grading{default_divisions(), options_.tolerance, options_.one_mesh};
  }
  Answer solve(const AnyModel& model, const Request& request) const final;
  RodTheory theory(const AnyModel& model) const override;

 protected:
  virtual int default_divisions() const { return ready_divisions; }
  virtual Answer run(const AnyModel& model, const std::string& label) const = 0;
  std::shared_ptr<WorkFolder> new_folder(const std::string& label) const;

 private:
  OutsideOptions options_;
  mutable std::mutex mutex_;
  mutable Declaration declared_;  // in the last answer
};

// These throw InputError, which says how to get the program, if it is missing.
std::unique_ptr<OutsideSolver> make_command(const std::string& command,
                                            OutsideOptions options = {});
std::unique_ptr<OutsideSolver> make_calculix(OutsideOptions options = {});

// Equipath as a user who sets nothing gets it.
std::unique_ptr<OutsideSolver> make_own_solver();

// Equipath's solver with this element in every beam, or in every bar if it is a bar.
std::unique_ptr<OutsideSolver> make_element(const std::string& element,
                                            OutsideOptions options = {});

}  // namespace equipath::harness
