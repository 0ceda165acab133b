#include "properties.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  equipath::harness::try_as_table({data, size});
  return 0;
}
