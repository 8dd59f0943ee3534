# Writes a small fit and an unfinished checkpoint in the current format, for the tests that later
# versions must pass. Run it once for each new format: Rscript tools/make-fixtures.R
source("tools/library.R")
install_shrinkgraph()

# It uses what the format has added.
x <- simulate_ggm(60, ggm_design("ar1", 3), df = 5, seed = 1)
dimnames(x) <- list(paste0("row", 1:60), c("a", "b", "c"))
x[1:2, 2] <- NA
run <- function(iter) {
  fit_ggm(
    x, prior_mixture(),
    chains = 2, warmup = "auto", iter = iter, seed = 1, covariates = rep(c("u", "v", "v"), 20),
    zeros = cbind("a", "c"), subject = rep(1:2, each = 30), time = c(1:9, 11:61), lags = 1,
    multilevel = TRUE
  )
}
fit <- suppressWarnings(run(60))

folder <- "tests/testthat/fixtures"
paths <- file.path(folder, paste0(c("fit", "checkpoint"), "-format-", fit$format, ".rds"))
if (any(file.exists(paths))) stop("The fixtures of format ", fit$format, " exist, and must stay.")
dir.create(folder, showWarnings = FALSE)

readers <- c(
  "precision_matrix", "covariance_matrix", "edge_table", "covariate_effects", "imputed_values",
  "posterior_draws", "node_centrality", "lag_effects", "subject_means"
)
results <- lapply(setNames(nm = readers), function(reader) match.fun(reader)(fit))
saveRDS(list(fit = fit, results = results), paths[1], compress = "xz")

# The same run, as an interrupt five sweeps before its end would leave it.
unfinished <- suppressWarnings(run(55))
unfinished$settings$iter <- 60L
unfinished$diagnostics <- NULL
for (k in 1:2) {
  unfinished$chains[[k]]$draws <- cbind(unfinished$chains[[k]]$draws, 0, 0, 0, 0, 0)
}
stopifnot(is.null(shrinkgraph:::write_checkpoint(unfinished, paths[2])))
