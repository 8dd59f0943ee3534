# Installs what is missing and runs the tests: Rscript tools/test.R [pattern of test files]
source("tools/library.R")
install_missing(c("testthat", "withr", "callr"))

# Tests of an optional partner are skipped without it. igraph, haven and bayesplot take too long to
# compile to be installed here; .ci/run installs them built.
partners <- c(
  "coda", "data.table", "future", "generics", "glasso", "loo", "PerformanceAnalytics", "posterior",
  "quadprog", "tibble", "xts"
)
install_missing(partners, required = FALSE)

# PortfolioAnalytics needs Rsymphony, whose system library only root can install. Its GenSA calls a
# function that came with R 4.4.1, and a macro stands in for that.
if (is_installed("Rsymphony")) {
  backport <- "-D'Rf_allocLang(n)=Rf_lcons(R_NilValue,Rf_allocList((n)-1))'"
  withr::with_makevars(
    if (getRversion() < "4.4.1") c(CPPFLAGS = backport), assignment = "+=",
    install_missing(c("PortfolioAnalytics", "ROI", "ROI.plugin.quadprog"), required = FALSE)
  )
}
install_shrinkgraph()

# The workers start with a large heap, which spares the exact answers most garbage collections.
Sys.setenv(NOT_CRAN = "true", TESTTHAT_CPUS = min(cores, 8), R_VSIZE = "512M", R_NSIZE = "4M")
pattern <- commandArgs(trailingOnly = TRUE)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(pattern) > 0) pattern[1], package = "shrinkgraph",
  load_package = "installed", reporter = "summary", stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error | results$warning > 0
skipped <- results$skipped & !failed
cat(sum(!failed & !skipped), "passed,", sum(failed), "failed,", sum(skipped), "skipped\n")
quit(status = as.integer(any(failed)))
