// Eigen's view of the core's arrays. Eigen is compiled for the baseline instruction set only.
#ifndef SHRINKGRAPH_LINALG_EIGEN_H_
#define SHRINKGRAPH_LINALG_EIGEN_H_

#include <Eigen/Core>

#include "linalg/arrays.h"

// For a hot function with long expressions. At -O2 Eigen's loop for one stays out of line, and then
// loads every operand's address anew for each vector.
#define SHRINKGRAPH_FLAT __attribute__((flatten))

namespace shrinkgraph {

using Array = Eigen::Map<Eigen::ArrayXd>;
using ConstArray = Eigen::Map<const Eigen::ArrayXd>;

// Up to kBatchSize numbers on the stack. Priors work a batch at a time, so their temporaries cost
// no allocation and stay in the first-level cache.
constexpr Index kBatchSize = 256;
using Batch = Eigen::Array<double, Eigen::Dynamic, 1, Eigen::ColMajor, kBatchSize, 1>;

// Calls visit(start, count) for consecutive batches that cover [0, size).
template <typename Visit>
void for_each_batch(Index size, Visit visit) {
  for (Index start = 0; start < size; start += kBatchSize) {
    visit(start, std::min(kBatchSize, size - start));
  }
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LINALG_EIGEN_H_
