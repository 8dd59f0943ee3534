// Gathers the kernels of one instruction set. Include it from portable.cpp and avx2.cpp only.
#ifndef SHRINKGRAPH_KERNELS_TABLE_H_
#define SHRINKGRAPH_KERNELS_TABLE_H_

#include "kernels/cholesky_kernels.h"
#include "kernels/covariance_kernels.h"
#include "kernels/math_kernels.h"
#include "kernels/product_kernels.h"
#include "kernels/random_kernels.h"
#include "kernels/scan_kernels.h"

namespace shrinkgraph {

static constexpr Kernels kernel_table(const char* name) {
  return {name,         split_off,         fold,         multiply,      add_rows,     scan,
          dot,          factorize,         solve_lower,  invert_factor, gram,         product,
          solve_tile,   log_in_place,      exp_in_place, fill_uniforms, fill_normals, fill_cauchys,
          gamma_trials, laplace_variances, plain_trials, tilted_trials};
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_TABLE_H_
