// A Python that has imported a solver, and forks for each run. See adapters/warm_python.py.
#pragma once

#include <filesystem>
#include <future>
#include <string>
#include <vector>

namespace equipath::harness {

class WarmPython {
 public:
  // `modules` are separated by commas.
  WarmPython(std::string python, const std::string& modules);
  ~WarmPython();
  WarmPython(const WarmPython&) = delete;
  WarmPython& operator=(const WarmPython&) = delete;

  // A command that acts as `python model.py`.
  std::vector<std::string> words() const;

 private:
  std::string python_;
  std::filesystem::path folder_;
  std::future<void> server_;
};

}  // namespace equipath::harness
