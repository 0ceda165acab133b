#include "solvers/warm_python.hpp"

#include <chrono>
#include <cmath>
#include <memory>

#include "adapters/warm_python.hpp"
#include "support/process.hpp"

namespace equipath::harness {

WarmPython::WarmPython(std::string python, const std::string& modules)
    : python_(std::move(python)) {
  auto folder = std::make_unique<WorkFolder>("python");
  folder_ = folder->path();
  // A folder defers Ctrl-C, so it belongs to the thread that notices one.
  const auto serve = [this, modules](std::unique_ptr<WorkFolder> own) {
    run_process({python_, "-c", warm_python_py, "serve", modules}, own->path(),
                {.seconds = HUGE_VAL});
  };
  server_ = std::async(std::launch::async, serve, std::move(folder));
  while (!std::filesystem::exists(folder_ / "socket")) {
    if (server_.wait_for(std::chrono::milliseconds(5)) == std::future_status::ready) break;
  }
}

WarmPython::~WarmPython() {
  std::error_code ignored;
  std::filesystem::remove(folder_ / "socket", ignored);
}

std::vector<std::string> WarmPython::words() const {
  return {python_, "-S", "-c", warm_python_py, "run", folder_};
}

}  // namespace equipath::harness
