// Each chain is split at the batch boundary nearest its middle. R-hat needs only the halves' means
// and the total sum of squares. The effective sample size is the draws' variance over the variance
// of their mean, and the latter comes from the autocorrelations of the batch means.
#include "chain/diagnostics.h"

#include "chain/batches.h"

namespace shrinkgraph {
namespace {

double variance(const Eigen::ArrayXd& x) {
  return (x - x.mean()).square().sum() / static_cast<double>(x.size() - 1);
}

// The variance of the grand mean of `series` (a column for each half chain, centred in place), by
// Geyer's initial monotone sequence with the pooled variance of Gelman et al. (2013, section 11.5).
double variance_of_mean(Eigen::ArrayXXd& series, Eigen::ArrayXd& means) {
  const Index length = series.rows();
  const auto count = static_cast<double>(series.size());
  const Spread spread = centre_halves(series, means);
  const auto covariance = [&](Index lag) {
    double total = 0.0;
    for (Index half = 0; half < series.cols(); ++half) {
      total += (series.col(half).head(length - lag) * series.col(half).tail(length - lag)).sum();
    }
    return total / count;
  };
  const double pooled = spread.pooled();
  if (!(pooled > 0.0)) return 0.0;
  const auto correlation = [&](Index lag) {
    return 1.0 - (spread.within - covariance(lag)) / pooled;
  };

  double pair = 1.0 + correlation(1);
  double time = 2.0 * pair - 1.0;
  for (Index lag = 2; lag + 1 < length; lag += 2) {
    const double even = correlation(lag);
    pair = std::min(pair, even + correlation(lag + 1));
    time += pair > 0.0 ? 2.0 * pair : std::max(even, 0.0);
    if (pair <= 0.0) break;
  }
  return pooled * std::max(time, 1.0 / std::log10(std::max(count, 10.0))) / count;
}

}  // namespace

Spread centre_halves(Eigen::ArrayXXd& halves, Eigen::ArrayXd& means) {
  double squares = 0.0;
  for (Index half = 0; half < halves.cols(); ++half) {
    means[half] = halves.col(half).mean();
    halves.col(half) -= means[half];
    squares += halves.col(half).square().sum();
  }
  const auto length = static_cast<double>(halves.rows());
  const double mean_square = squares / static_cast<double>(halves.size());
  return {mean_square * length / (length - 1.0), variance(means), length};
}

void diagnose(const std::vector<Sums>& chains, Index kept, Span<double> rhat, Span<double> ess) {
  const Index size = rhat.size();
  const Index length = batch_length(kept, chains[0].batch_means.size() / size);
  const Index half_batches = kept / length / 2;
  const auto halves = static_cast<Index>(2 * chains.size());
  const auto draws = static_cast<double>(kept);
  const auto first_draws = static_cast<double>(half_batches * length);
  const double second_draws = draws - first_draws;

  Eigen::ArrayXXd series(half_batches, halves);
  Eigen::ArrayXd means(halves);
  for (Index k = 0; k < size; ++k) {
    double squares = 0.0;
    for (Index half = 0; half < halves; half += 2) {
      const Sums& sums = chains[half / 2];
      double* const values = &series(0, half);
      for (Index batch = 0; batch < 2 * half_batches; ++batch) {
        values[batch] = unpack_float(sums.batch_means[batch * size + k]);
      }
      means[half] = series.col(half).mean();
      means[half + 1] = (draws * sums.mean[k] - first_draws * means[half]) / second_draws;
      const double gap = means[half] - means[half + 1];
      squares += std::max(0.0, sums.squares[k] - gap * gap * first_draws * second_draws / draws);
    }
    if ((series == 0.0).all()) {
      rhat[k] = ess[k] = NAN;
      continue;
    }
    const Spread spread{squares / (static_cast<double>(halves) * (0.5 * draws - 1.0)),
                        variance(means), 0.5 * draws};
    const double error = variance_of_mean(series, means) * first_draws / (0.5 * draws);
    const bool moved = spread.within > 0.0 && error > 0.0;
    rhat[k] = moved ? spread.rhat() : INFINITY;
    ess[k] = moved ? spread.pooled() / error : 1.0;
  }
}

}  // namespace shrinkgraph
