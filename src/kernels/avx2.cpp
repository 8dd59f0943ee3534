// The kernels with four lanes. Only functions that carry the target attribute use AVX2, so the
// library still loads on older processors.
#include "kernels/kernels.h"

#ifdef __x86_64__

#define SHRINKGRAPH_LANES 4
#define SHRINKGRAPH_TARGET __attribute__((target("avx2,fma")))

#include "kernels/table.h"

const shrinkgraph::Kernels& shrinkgraph::avx2_kernels() {
  static constexpr Kernels kKernels = kernel_table("avx2");
  const bool supported = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  return supported ? kKernels : portable_kernels();
}

#else

const shrinkgraph::Kernels& shrinkgraph::avx2_kernels() { return portable_kernels(); }

#endif
