// A chain's random stream: four generators that fill batches and a fifth for single draws. Nothing
// is buffered, so the generators' words are the whole state.
#ifndef SHRINKGRAPH_RANDOM_RANDOM_H_
#define SHRINKGRAPH_RANDOM_RANDOM_H_

#include <array>

#include "linalg/eigen.h"

namespace shrinkgraph {

class Random {
 public:
  // The state as 32-bit halves, low half first, which reads the same on any byte order.
  static constexpr Index kSavedSize = 2 * (kLaneWords + 4);

  explicit Random(const Kernels& kernels) : kernels_(kernels) {}
  void seed(std::uint32_t seed, std::uint32_t stream);
  bool is_seeded() const { return single_ != decltype(single_){}; }
  void load(const std::int32_t* saved);
  void save(std::int32_t* saved) const;

  double uniform();  // on the open interval (0, 1)
  Index below(Index count) { return static_cast<Index>(uniform() * static_cast<double>(count)); }
  bool accepts(double log_ratio) { return log_ratio >= 0.0 || std::log(uniform()) < log_ratio; }
  double normal();
  double gamma(double shape);  // rate 1
  double truncated_normal(double mean, double sd, double lower, double upper);

  void fill_uniforms(double* out, Index count) { kernels_.uniforms(lanes_.data(), out, count); }
  void fill_normals(double* out, Index count) { kernels_.normals(lanes_.data(), out, count); }

  // As truncated_normal(), for each of up to kBatchSize `means`.
  void fill_truncated_normals(const Truncation& cut, const double* means, double* out, Index count);

  Batch uniforms(Index count);
  Batch normals(Index count);
  Batch cauchys(Index count);
  Batch exponentials(Index count);
  Batch gammas(double shape, Index count);

  // The variance of the normal behind a Laplace variate, given that variate's size and the Laplace
  // rate. Its reciprocal is inverse Gaussian with mean rate / size and shape rate^2.
  Batch laplace_variances(const Batch& size, const Batch& rate);

 private:
  double normal_tail(double start, double width);

  const Kernels& kernels_;
  std::array<std::uint64_t, kLaneWords> lanes_{};
  std::array<std::uint64_t, 4> single_{};
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_RANDOM_RANDOM_H_
