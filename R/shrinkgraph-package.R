#' shrinkgraph: Bayesian graphical models with shrinkage priors
#'
#' Estimates partial correlations and their network by MCMC, also when variables outnumber rows.
#' Start with `vignette("shrinkgraph")`, or with `fit_ggm(x, prior_auto())`. This page is a map of
#' the functions by task. `vignette("methods")` has the formulas, and `vignette("evidence")` says
#' how well they work.
#'
#' @section Fit:
#' | to | use |
#' |---|---|
#' | fit a table, or a covariance matrix | [fit_ggm()], [fit_ggm_cov()] |
#' | know how tables are read and matched | [shrinkgraph-tables] |
#' | take the skew out of columns | [normal_scores()] |
#' | choose a prior | [prior_auto()], [prior_mixture()], other [priors], `vignette("priors")` |
#' | tell it the sectors, or an earlier network | [prior_informed()], [prior_effects()] |
#'
#' @section Converge, and check the model:
#' | to | use |
#' |---|---|
#' | see whether the chains agree | [summary()][summary.ggm_fit], [convergence()] |
#' | run on, also to the strict standard | [extend_fit()], [resume_fit()] |
#' | ask whether the model suits the rows | [predictive_check()] |
#' | compare models on rows that they have not seen | [cross_validate()], [log_score()] |
#' | see outliers and filled cells | [row_weights()], [imputed_values()] |
#'
#' @section Read and report the network:
#' | to | use |
#' |---|---|
#' | draw it | [plot()][plot.ggm_fit], [network_layout()] |
#' | list the edges, with intervals to report | [edge_table()] |
#' | say which pairs are edges | [select_graph()], [inclusion_probabilities()] |
#' | find clusters and central nodes | [node_communities()], [node_centrality()] |
#' | test whether groups differ | [compare_groups()] |
#' | set two fits side by side | [compare_networks()] |
#'
#' @section Use a fit in your own code:
#' | to | use |
#' |---|---|
#' | take out matrices | [partial_correlations()], [precision_matrix()], [covariance_matrix()] |
#' | take out the effects of covariates | [covariate_effects()] |
#' | take out draws, or any statistic of them | [posterior_draws()], [posterior_apply()] |
#' | predict or simulate rows | [predict()][predict.ggm_fit], [simulate()][simulate.ggm_fit] |
#' | use R's usual verbs | [coef(), residuals(), update() and others][generics] |
#' | open a fit from another release | [shrinkgraph-saved] |
#' | catch or silence a condition | [shrinkgraph-conditions] |
#'
#' @section Time series and diaries:
#' | to | use |
#' |---|---|
#' | fit repeated measures | `subject` and `lags` in [fit_ggm()], `vignette("time-series")` |
#' | take out each person's results | [lag_effects()], [partial_correlations()], [subject_means()] |
#' | follow a network through time | [rolling_network()] |
#' | see who passes shocks to whom | [connectedness()], [rolling_connectedness()] |
#'
#' @section Stocks and risk:
#' | to | use |
#' |---|---|
#' | turn prices into returns | [as_returns()], [sp500_prices] |
#' | fit returns | [fit_stocks()], `vignette("stocks")` |
#' | forecast the covariance matrix | [risk_model()], `vignette("risk")` |
#' | say what your holdings are | [as_positions()] |
#' | build a portfolio under limits | [portfolio_weights()] |
#' | know its risk | [forecast_risk()], [portfolio_risk()], [risk_contributions()] |
#' | know its exposures to factors | [factor_exposures()] |
#' | see what it may lose | [value_at_risk()], [stress_test()] |
#' | try it on the past | [backtest_portfolio()] |
#'
#' @section Comparing methods:
#' | to | use |
#' |---|---|
#' | simulate from a known network | [ggm_design()], [simulate_ggm()] |
#' | score an estimate | [graph_metrics()], [stein_loss()], [frobenius_loss()] |
#' | plan a sample, or repeat the paper's study | [simulation_study()], `vignette("samplers")` |
#'
#' @section Options:
#' \describe{
#'   \item{`shrinkgraph.max_columns`}{Number, 5000 by default. Wider data are refused before
#'     anything large is allocated. It is the limit of variables times `lags` too.}
#'   \item{`shrinkgraph.kernels`}{String. `"auto"`, the default, uses AVX-512 or AVX2 where the
#'     processor has it. `"avx2"` goes no further than that, and `"portable"` uses the code that
#'     runs everywhere, which on ARM is NEON. They round differently, so one seed gives identical
#'     draws only on the same kernels, platform and version.}
#'   \item{`shrinkgraph.checkpoint_seconds`}{Number, 30 by default. The time between checkpoints.}
#' }
#' @useDynLib shrinkgraph, .registration = TRUE
#' @importFrom Rcpp sourceCpp
"_PACKAGE"
