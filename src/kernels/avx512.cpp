// The kernels that gain from eight lanes, over the AVX2 ones. They give the same bits as those.
#include "kernels/kernels.h"

#ifdef __x86_64__

#define SHRINKGRAPH_LANES 8
#define SHRINKGRAPH_TARGET __attribute__((target("avx512f,fma")))

#include "kernels/math_kernels.h"
#include "kernels/product_kernels.h"

const shrinkgraph::Kernels& shrinkgraph::fastest_kernels() {
  static const Kernels kKernels = [] {
    Kernels kernels = avx2_kernels();
    if (&avx2_kernels() == &portable_kernels() || !__builtin_cpu_supports("avx512f"))
      return kernels;
    kernels.name = "avx512";
    kernels.product = product;
    kernels.solve_tile = solve_tile;
    kernels.log = log_in_place;
    kernels.exp = exp_in_place;
    return kernels;
  }();
  return kKernels;
}

#else

const shrinkgraph::Kernels& shrinkgraph::fastest_kernels() { return portable_kernels(); }

#endif
