// Small matrices that Eigen can index and the kernels can multiply. They are stored by rows, with
// room around them, in which products read and leave rubbish.
#ifndef SHRINKGRAPH_LINALG_DENSE_H_
#define SHRINKGRAPH_LINALG_DENSE_H_

#include "linalg/cholesky.h"
#include "linalg/eigen.h"

namespace shrinkgraph {

using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using DenseView = Eigen::Map<ByRows, Eigen::Unaligned, Eigen::OuterStride<>>;

// A base of Dense, so that the memory is there before the view of it.
struct DenseMemory {
  explicit DenseMemory(Index size) : memory(size) {}
  Buffer memory;
};

class Dense : private DenseMemory, public DenseView {
 public:
  Dense(Index rows, Index columns)
      : DenseMemory((rows + kBand) * wide(columns) + 8),
        DenseView(memory.data(), rows, columns, Eigen::OuterStride<>(wide(columns))) {}
  using DenseView::operator=;

  double* row_data(Index i) { return data() + i * outerStride(); }
  const double* row_data(Index i) const { return data() + i * outerStride(); }

  void unpack(const double* packed) {
    for (Index j = 0; j < rows(); ++j) {
      for (Index i = 0; i <= j; ++i)
        (*this)(i, j) = (*this)(j, i) = packed[packed_index(rows(), i, j)];
    }
  }
  void pack(double* packed) const {
    for (Index j = 0; j < rows(); ++j) {
      packed[j] = (*this)(j, j);
      std::copy_n(row_data(j), j, packed + rows() + pair_count(j));
    }
  }
};

// The top left corner of `out` becomes x y, or gains it. x and y are Dense or blocks of one, and x
// may be transposed.
template <typename Left, typename Right>
void multiply(const Kernels& kernels, const Left& x, const Right& y, Dense& out,
              bool adds = false) {
  kernels.product({out.data(),
                   out.outerStride(),
                   {x.data(), x.rowStride(), x.colStride()},
                   y.data(),
                   y.rowStride(),
                   padded(x.rows()),
                   wide(y.cols()),
                   x.cols(),
                   1.0,
                   adds});
}

// Reads the lower triangle of a matrix or an expression.
template <typename Symmetric>
void factorize(const Symmetric& x, Cholesky& factor) {
  factor.factorize_rows(x.rows(), [&](Index row, double* values) {
    for (Index column = 0; column <= row; ++column) values[kBand * column] = x(row, column);
  });
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LINALG_DENSE_H_
