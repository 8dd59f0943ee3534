// Each kernel beside a plain Eigen expression, for the tests and for tools/cross.sh.
#ifndef SHRINKGRAPH_CHECKS_COMPARISONS_H_
#define SHRINKGRAPH_CHECKS_COMPARISONS_H_

#include <string>

#include "linalg/eigen.h"

namespace shrinkgraph {

struct Comparison {
  Eigen::VectorXd kernel;
  Eigen::VectorXd plain;
};

// `m` is positive definite, and `x` is positive and as long as its side. "log" and "exp" read only
// x.
Comparison compare_kernel(const std::string& name, const Eigen::MatrixXd& m,
                          const Eigen::VectorXd& x, const Kernels& kernels);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHECKS_COMPARISONS_H_
