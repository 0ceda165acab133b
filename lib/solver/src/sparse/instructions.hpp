// Code in two versions, of which one is chosen at run time: for the baseline of
// the architecture, and for AVX2 with fused multiply-add.
#pragma once

namespace equipath::detail {

// A register of doubles, which may lie anywhere in an array of them.
struct TwoLanes {
  static constexpr int size = 2;
  typedef double Pack __attribute__((vector_size(16), aligned(8), may_alias));  // NOLINT
  typedef double Aligned __attribute__((vector_size(16)));                      // NOLINT
  static Pack* at(double* place) { return reinterpret_cast<Pack*>(place); }
  static const Pack* at(const double* place) { return reinterpret_cast<const Pack*>(place); }
};
struct FourLanes {
  static constexpr int size = 4;
  typedef double Pack __attribute__((vector_size(32), aligned(8), may_alias));  // NOLINT
  typedef double Aligned __attribute__((vector_size(32)));                      // NOLINT
  static Pack* at(double* place) { return reinterpret_cast<Pack*>(place); }
  static const Pack* at(const double* place) { return reinterpret_cast<const Pack*>(place); }
};

#ifdef __x86_64__
// Tests clear it to run the baseline.
inline bool uses_avx2 =
    (__builtin_cpu_init(), __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"));

template <class Work>
[[gnu::target("avx2,fma"), gnu::flatten]] void with_avx2(const Work& work) {
  work(FourLanes{});
}
#else
inline bool uses_avx2 = false;
#endif

// Calls work(lanes). Only what is inlined into it gets the wider instructions.
template <class Work>
void with_best_instructions(const Work& work) {
#ifdef __x86_64__
  if (uses_avx2) return with_avx2(work);
#endif
  work(TwoLanes{});
}

}  // namespace equipath::detail
