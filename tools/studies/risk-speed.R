# The time to bring a risk model up to date.
#   Rscript tools/studies/risk-speed.R
source("tools/studies/shared/results.R")
source("tools/studies/shared/windows.R")
install_shrinkgraph()

# A fit to 1,260 rows takes 21 new ones, or 1,260. There are too few stocks with ten years of
# returns, so some come twice, with noise.
risk_speed <- function() {
  returns <- tail(sp500_returns("day", 2005, 2015), 2520)
  returns <- returns[, colSums(is.na(returns)) == 0]
  set.seed(1)
  copies <- returns[, seq_len(500 - ncol(returns))]
  colnames(copies) <- paste0(colnames(copies), "2")
  returns <- cbind(returns, copies + rnorm(length(copies), sd = 0.01))
  over_grid(crossing(p = c(20, 500)), function(case) {
    fit <- short_fit(returns[1:1260, seq_len(case$p)], 1)
    times <- sapply(c(month = 21, five_years = 1260), function(rows) {
      later <- returns[1260 + seq_len(rows), seq_len(case$p)]
      median(replicate(11, seconds(for (k in 1:5) quietly(risk_model(fit, newdata = later))))) / 5
    })
    data.frame(t(times))
  })
}

run_sections(list("risk-speed" = risk_speed))
