find_package(fmt 9 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(Threads REQUIRED)

equipath_library(support . COLD PRECOMPILE <filesystem> <fmt/format.h>)
target_link_libraries(equipath_support PUBLIC equipath::model
  PRIVATE fmt::fmt Threads::Threads $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
