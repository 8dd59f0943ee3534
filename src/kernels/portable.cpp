// The kernels with two lanes, which compilers map to SSE2 on x86-64 and to NEON on ARM.
#define SHRINKGRAPH_LANES 2
#define SHRINKGRAPH_TARGET

#include "kernels/table.h"

namespace shrinkgraph {

const Kernels& portable_kernels() {
  static constexpr Kernels kKernels = kernel_table("portable");
  return kKernels;
}

}  // namespace shrinkgraph
