// Views and buffers shared by the core.
#ifndef SHRINKGRAPH_LINALG_ARRAYS_H_
#define SHRINKGRAPH_LINALG_ARRAYS_H_

#include <algorithm>
#include <array>
#include <memory>
#include <stdexcept>
#include <vector>

#include "kernels/kernels.h"

namespace shrinkgraph {

// Memory that belongs to someone else.
template <typename T>
class Span {
 public:
  Span() = default;
  Span(T* data, Index size) : data_(data), size_(size) {}
  operator Span<const T>() const { return {data_, size_}; }

  T* data() const { return data_; }
  T* begin() const { return data_; }
  T* end() const { return data_ + size_; }
  Index size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T& operator[](Index k) const { return data_[k]; }
  Span slice(Index start, Index count) const { return {data_ + start, count}; }

 private:
  T* data_ = nullptr;
  Index size_ = 0;
};

// Asks Linux for huge pages, before a large array is first written. It then takes far fewer page
// faults, spreads evenly over the last-level cache, and walks down its columns do not miss the TLB.
void prefer_huge_pages(void* start, std::size_t bytes);

// Zeroed doubles that start on a cache line, so that no vector load straddles two.
class Buffer {
 public:
  explicit Buffer(Index size);
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;

  double* data() { return data_; }
  const double* data() const { return data_; }
  Index size() const { return size_; }
  double& operator[](Index k) { return data_[k]; }
  double operator[](Index k) const { return data_[k]; }
  void clear() { std::fill_n(data_, size_, 0.0); }

 private:
  std::unique_ptr<double[]> storage_;
  double* data_;
  Index size_;
};

// The columns of a Product come in eights.
constexpr Index wide(Index size) { return (size + 7) / 8 * 8; }

// The length of a packed symmetric matrix, and where it keeps entry (i, j).
constexpr Index packed_size(Index p) { return p + pair_count(p); }
constexpr Index pair_index(Index i, Index j) { return pair_count(std::max(i, j)) + std::min(i, j); }
constexpr Index packed_index(Index p, Index i, Index j) {
  return i == j ? i : p + pair_index(i, j);
}

// Copies column i of each of some strict upper triangles, read as symmetric matrices with a zero
// diagonal; and the other way round.
template <std::size_t kCount>
void read_columns(const std::array<const double*, kCount> pairs, Index p, Index i,
                  const std::array<double*, kCount> columns) {
  for (std::size_t m = 0; m < kCount; ++m) {
    std::copy_n(pairs[m] + pair_count(i), i, columns[m]);
    columns[m][i] = 0.0;
  }
  for (Index j = i + 1, k = pair_count(j) + i; j < p; k += j, ++j) {
#pragma GCC unroll 4
    for (std::size_t m = 0; m < kCount; ++m) columns[m][j] = pairs[m][k];
  }
}

template <std::size_t kCount>
void write_columns(const std::array<const double*, kCount> columns, Index p, Index i,
                   const std::array<double*, kCount> pairs) {
  for (std::size_t m = 0; m < kCount; ++m) std::copy_n(columns[m], i, pairs[m] + pair_count(i));
  for (Index j = i + 1, k = pair_count(j) + i; j < p; k += j, ++j) {
#pragma GCC unroll 4
    for (std::size_t m = 0; m < kCount; ++m) pairs[m][k] = columns[m][j];
  }
}

// Double precision has run out: a matrix that must be positive definite is not.
class PrecisionLost : public std::runtime_error {
 public:
  PrecisionLost()
      : std::runtime_error("the precision matrix became too ill-conditioned to invert") {}
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LINALG_ARRAYS_H_
