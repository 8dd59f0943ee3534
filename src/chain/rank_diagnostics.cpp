#include "chain/rank_diagnostics.h"

#include "chain/diagnostics.h"

namespace shrinkgraph {
namespace {

Eigen::ArrayXXd cut_in_halves(const Eigen::ArrayXXd& draws) {
  const Index half = draws.rows() / 2;
  Eigen::ArrayXXd halves(half, 2 * draws.cols());
  halves << draws.topRows(half), draws.bottomRows(half);
  return halves;
}

// Ties share their mean rank.
Eigen::ArrayXXd score_ranks(Eigen::ArrayXXd x, Span<const double> scores) {
  std::vector<std::pair<double, Index>> sorted(x.size());
  for (Index k = 0; k < x.size(); ++k) sorted[k] = {x(k), k};
  std::sort(sorted.begin(), sorted.end());
  for (Index first = 0, end = 0; first < x.size(); first = end) {
    while (end < x.size() && sorted[end].first == sorted[first].first) ++end;
    for (Index k = first; k < end; ++k) x(sorted[k].second) = scores[first + end - 1];
  }
  return x;
}

bool varies(const Eigen::ArrayXXd& x) { return x.maxCoeff() > x.minCoeff(); }

double split_rhat(Eigen::ArrayXXd halves) {
  if (!varies(halves)) return NAN;
  Eigen::ArrayXd means(halves.cols());
  return centre_halves(halves, means).rhat();
}

// The autocorrelation at lag t is 1 - (W - the mean autocovariance) / (R-hat^2 W). Geyer's (1992)
// sum takes those in pairs for as long as a pair is positive, and lets none exceed the one before.
// The even lag of the first pair that is left out then counts by half, if it is positive.
double effective_size(Eigen::ArrayXXd halves) {
  if (!varies(halves)) return NAN;
  const Index length = halves.rows();
  const auto count = static_cast<double>(halves.size());
  Eigen::ArrayXd means(halves.cols());
  const Spread spread = centre_halves(halves, means);
  const double variance = spread.pooled();
  const auto correlation = [&](Index lag) {
    const double covariance =
        (halves.topRows(length - lag) * halves.bottomRows(length - lag)).sum() / count;
    return lag == 0 ? 1.0 : 1.0 - (spread.within - covariance) / variance;
  };
  double time = -1.0;
  double least = INFINITY;
  for (Index lag = 0;; lag += 2) {
    const double even = correlation(lag);
    const double pair = even + correlation(lag + 1);
    if (!(pair > 0.0) || lag >= length - 5) {
      if (even > 0.0 || pair >= 0.0) time += even;
      break;
    }
    least = std::min(least, pair);
    time += 2.0 * least;
  }
  return count / std::max(time, 1.0 / std::log10(count));
}

}  // namespace

double quantile(Span<double> values, double probability) {
  const double rank = probability * static_cast<double>(values.size() - 1);
  double* const below = values.begin() + static_cast<Index>(rank);
  std::nth_element(values.begin(), below, values.end());
  const double above =
      below + 1 == values.end() ? *below : *std::min_element(below + 1, values.end());
  const double share = rank - std::floor(rank);
  return above == *below ? above : (1.0 - share) * *below + share * above;
}

// R-hat is the larger of that of the draws and that of their distances from the median. The tails
// are whether a draw is within the lowest 5%, and the lowest 95%.
RankDiagnostics diagnose_ranks(const Eigen::ArrayXXd& draws, Span<const double> scores) {
  Eigen::ArrayXXd reordered = draws;
  const auto quantile_at = [&](double share) {
    return quantile({reordered.data(), reordered.size()}, share);
  };
  const Eigen::ArrayXXd halves = cut_in_halves(draws);
  const Eigen::ArrayXXd bulk = score_ranks(halves, scores);
  const Eigen::ArrayXXd folded = score_ranks((halves - quantile_at(0.5)).abs(), scores);
  const auto tail_size = [&](double share) {
    return effective_size((halves <= quantile_at(share)).cast<double>());
  };
  return {std::fmax(split_rhat(bulk), split_rhat(folded)), effective_size(bulk),
          std::fmin(tail_size(0.05), tail_size(0.95))};
}

}  // namespace shrinkgraph
