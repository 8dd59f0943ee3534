// Small matrices that Eigen can index and the kernels can multiply. They are stored by rows, with
// room around them, in which products read and leave rubbish.
#ifndef SHRINKGRAPH_LINALG_DENSE_H_
#define SHRINKGRAPH_LINALG_DENSE_H_

#include <deque>

#include "linalg/cholesky.h"
#include "linalg/eigen.h"

namespace shrinkgraph {

using ByRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using DenseView = Eigen::Map<ByRows, Eigen::Unaligned, Eigen::OuterStride<>>;

// The room for `count` matrices, one after another.
constexpr Index dense_size(Index rows, Index columns, Index count = 1) {
  return (count * padded(rows) + kBand) * wide(columns) + 8;
}

// A base of Dense, so that any memory of its own is there before the view of it.
struct DenseMemory {
  std::unique_ptr<Buffer> memory;
};

class Dense : private DenseMemory, public DenseView {
 public:
  Dense(Index rows, Index columns)
      : DenseMemory{std::make_unique<Buffer>(dense_size(rows, columns))},
        DenseView(memory->data(), rows, columns, Eigen::OuterStride<>(wide(columns))) {}
  Dense(double* start, Index rows, Index columns)
      : DenseMemory{}, DenseView(start, rows, columns, Eigen::OuterStride<>(wide(columns))) {}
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

// Matrices of one shape, side by side in memory. With a thousand of them, a pass over scattered
// ones would spend half its time waiting for the next.
class Stack {
 public:
  Stack(Index count, Index rows, Index columns) : memory_(dense_size(rows, columns, count)) {
    for (Index k = 0; k < count; ++k)
      matrices_.emplace_back(&memory_[k * padded(rows) * wide(columns)], rows, columns);
  }

  Dense& operator[](Index k) { return matrices_[k]; }
  auto begin() const { return matrices_.begin(); }
  auto end() const { return matrices_.end(); }

 private:
  Buffer memory_;
  std::deque<Dense> matrices_;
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
