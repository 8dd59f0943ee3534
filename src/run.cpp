// R's handle on running chains. They write into the R vectors that they were opened on, so R must
// pass vectors that nothing else refers to.
#include "chain/diagnostics.h"
#include "chain/rank_diagnostics.h"
#include "chain/threads.h"
#include "convert.h"
#include "dynamics/ewma.h"
#include "dynamics/responses.h"
#include "permutations/networks.h"

namespace sg = shrinkgraph;

namespace {

struct Run {
  Rcpp::List model_list;  // both lists are held so that R does not free what the chains view
  Rcpp::List chain_lists;
  sg::Model model;
  std::vector<std::unique_ptr<sg::Chain>> chains;
};

// `effects` has a column for each outcome.
sg::Autoregression as_autoregression(const Rcpp::NumericMatrix& effects,
                                     const std::string& kernels) {
  if (effects.size() == 0 || effects.nrow() % effects.ncol() != 0) {
    throw std::invalid_argument("the effects need a square block for each lag");
  }
  return {effects.ncol(), effects.nrow() / effects.ncol(), effects.begin(),
          sg::choose_kernels(kernels), Rcpp::checkUserInterrupt};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP core_open(const Rcpp::List& model, const Rcpp::List& chains) {
  auto run = std::make_unique<Run>(Run{model, chains, sg::as_model(model), {}});
  for (const Rcpp::List chain : chains) {
    run->chains.push_back(std::make_unique<sg::Chain>(run->model, sg::as_state(chain, run->model)));
  }
  return Rcpp::XPtr<Run>(run.release());
}

// [[Rcpp::export(rng = false)]]
void core_close(SEXP handle) { Rcpp::XPtr<Run>(handle).release(); }

// [[Rcpp::export(rng = false)]]
void core_start(SEXP handle, int seed, int stream, const Rcpp::NumericVector& init) {
  Rcpp::XPtr<Run>(handle)->chains.at(0)->start(static_cast<std::uint32_t>(seed),
                                               static_cast<std::uint32_t>(stream),
                                               {init.begin(), init.size()});
}

// Takes a handle or a list of them. Returns the sweeps that each chain has done, with the fraction
// of an unfinished one.
// [[Rcpp::export(rng = false)]]
std::vector<double> core_advance(SEXP handle, double sweeps, double seconds, int cores) {
  std::vector<sg::Chain*> chains;
  for (SEXP one : Rf_isNewList(handle) ? Rcpp::List(handle) : Rcpp::List::create(handle)) {
    for (const auto& chain : Rcpp::XPtr<Run>(one)->chains) chains.push_back(chain.get());
  }
  sg::advance_chains(chains, static_cast<sg::Index>(sweeps), seconds, cores);
  std::vector<double> done;
  done.reserve(chains.size());
  for (const sg::Chain* chain : chains) done.push_back(chain->sweeps_done());
  return done;
}

// Sys.sleep(0) would do, but on Windows it does not look for the Escape key.
// [[Rcpp::export(rng = false)]]
void core_check_interrupt() { R_CheckUserInterrupt(); }

// [[Rcpp::export(rng = false)]]
void core_save(SEXP handle) {
  const Rcpp::XPtr<Run> run(handle);
  for (R_xlen_t k = 0; k < run->chain_lists.size(); ++k) {
    run->chains[k]->save();
    sg::write_position(run->chains[k]->position(), run->chain_lists[k]);
  }
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_diagnose(const Rcpp::List& model, const Rcpp::List& chains, int kept) {
  const sg::Model viewed = sg::as_model(model);
  std::vector<sg::Sums> sums;
  for (const Rcpp::List chain : chains) sums.push_back(sg::as_state(chain, viewed).sums);
  const auto like_first = [&](const sg::Sums& x) {
    return x.batch_means.size() == sums[0].batch_means.size();
  };
  if (sums.empty() || !std::all_of(sums.begin(), sums.end(), like_first)) {
    throw std::invalid_argument("the saved `chains` are damaged");
  }
  Rcpp::NumericVector rhat(viewed.parameter_count(), NA_REAL);
  Rcpp::NumericVector ess(viewed.parameter_count(), NA_REAL);
  if (kept >= 4) sg::diagnose(sums, kept, {rhat.begin(), rhat.size()}, {ess.begin(), ess.size()});
  return Rcpp::List::create(Rcpp::Named("rhat") = rhat, Rcpp::Named("ess") = ess);
}

// Each column of `draws` is one quantity's half chains, one after another. Values that never move
// count as agreeing if they are all alike.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_split_rhat(const Rcpp::NumericMatrix& draws, int halves) {
  Rcpp::NumericVector rhat(draws.ncol());
  Rcpp::NumericVector within(draws.ncol());
  Rcpp::NumericVector between(draws.ncol());
  Eigen::ArrayXXd series(draws.nrow() / halves, halves);
  Eigen::ArrayXd means(halves);
  for (int k = 0; k < draws.ncol(); ++k) {
    std::copy_n(draws.column(k).begin(), series.size(), series.data());
    sg::Spread spread = sg::centre_halves(series, means);
    spread.within = std::max(spread.within, std::numeric_limits<double>::min());
    rhat[k] = spread.between > 0.0 ? spread.rhat() : 1.0;
    within[k] = spread.within;
    between[k] = spread.between;
  }
  return Rcpp::List::create(Rcpp::Named("rhat") = rhat, Rcpp::Named("within") = within,
                            Rcpp::Named("between") = between);
}

// Each column of `draws` is one quantity's chains, one after another. It gets a row of its R-hat,
// bulk ESS and tail ESS.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_rank_diagnostics(const Rcpp::NumericMatrix& draws, int chains) {
  Eigen::ArrayXXd series(draws.nrow() / chains, chains);
  Rcpp::NumericMatrix out(draws.ncol(), 3);
  const sg::Index count = series.rows() / 2 * 2 * chains;
  std::vector<double> scores(2 * count);
  for (sg::Index k = 0; k < 2 * count - 1; ++k) {
    const double rank = 1.0 + 0.5 * static_cast<double>(k);
    scores[k] = R::qnorm((rank - 0.375) / (static_cast<double>(count) + 0.25), 0.0, 1.0, 1, 0);
  }
  for (int k = 0; k < draws.ncol(); ++k) {
    std::copy_n(draws.column(k).begin(), series.size(), series.data());
    const sg::RankDiagnostics found = sg::diagnose_ranks(series, {scores.data(), 2 * count});
    out(k, 0) = found.rhat;
    out(k, 1) = found.ess_bulk;
    out(k, 2) = found.ess_tail;
  }
  return out;
}

// A matrix of zeros, for a chain's draws.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_blank_draws(int rows, int columns) {
  Rcpp::NumericMatrix draws(Rcpp::no_init(rows, columns));
  sg::prefer_huge_pages(draws.begin(), sizeof(double) * static_cast<std::size_t>(draws.size()));
  std::fill(draws.begin(), draws.end(), 0.0);
  return draws;
}

// [[Rcpp::export(rng = false)]]
std::string core_kernel_name(const std::string& path) { return sg::choose_kernels(path).name; }

// `rows` has a column for each row of the data, and `labels` one for each permutation.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_group_networks(const Rcpp::NumericMatrix& rows,
                                        const Rcpp::IntegerMatrix& labels, int groups,
                                        const Rcpp::NumericVector& prior, int cores,
                                        const std::string& kernels) {
  const int p = rows.nrow();
  if (labels.nrow() != rows.ncol() || prior.size() != sg::packed_size(p)) {
    throw std::invalid_argument("the labels or the prior do not fit the rows");
  }
  Rcpp::NumericVector out(Rcpp::Dimension(2 * sg::pair_count(p), groups, labels.ncol()));
  sg::find_networks({p,
                     groups,
                     {rows.begin(), rows.size()},
                     {prior.begin(), prior.size()},
                     {labels.begin(), labels.size()},
                     sg::choose_kernels(kernels)},
                    cores, out.begin());
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_decompose_variance(const Rcpp::NumericMatrix& effects,
                                            const Rcpp::NumericVector& omega, int horizon,
                                            const std::string& kernels) {
  const int p = effects.ncol();
  if (omega.size() != sg::packed_size(p)) throw std::invalid_argument("omega does not fit");
  Rcpp::NumericMatrix theta(p, p);
  sg::decompose_variance(as_autoregression(effects, kernels), omega.begin(), horizon,
                         theta.begin());
  return theta;
}

// [[Rcpp::export(rng = false)]]
bool core_is_explosive(const Rcpp::NumericMatrix& effects) {
  return sg::is_explosive(as_autoregression(effects, "auto"));
}

// For each column, the mean of its EWMAs at these half-lives: before each row, and after the last.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_ewma(const Rcpp::NumericMatrix& x, const Rcpp::NumericVector& starts,
                              const Rcpp::NumericVector& half_lives) {
  Rcpp::NumericMatrix out(x.nrow() + 1, x.ncol());
  const double share = 1.0 / static_cast<double>(half_lives.size());
  for (int j = 0; j < x.ncol(); ++j) {
    const double* values = x.begin() + static_cast<sg::Index>(j) * x.nrow();
    for (const double half_life : half_lives) {
      sg::add_ewma(values, x.nrow(), starts[j], half_life, share, &out(0, j));
    }
  }
  return out;
}

// The quantiles of each column, as stats::quantile() defines them by default.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_column_quantiles(const Rcpp::NumericMatrix& x,
                                          const Rcpp::NumericVector& probabilities) {
  Rcpp::NumericMatrix out(x.ncol(), static_cast<int>(probabilities.size()));
  std::vector<double> values(x.nrow());
  for (int j = 0; j < x.ncol(); ++j) {
    std::copy(x.column(j).begin(), x.column(j).end(), values.begin());
    for (int k = 0; k < out.ncol(); ++k) {
      out(j, k) = sg::quantile({values.data(), x.nrow()}, probabilities[k]);
    }
  }
  return out;
}
