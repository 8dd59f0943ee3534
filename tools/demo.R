# Installs what is missing, then fits 150 of the bundled stocks to 60 months of returns.
source("tools/library.R")
install_shrinkgraph()

returns <- as_returns(sp500_prices, benchmark = "SP500")
listed <- returns[, colSums(is.na(returns)) == 0]
summary(fit_ggm(listed[, 1:150], seed = 1, progress = isatty(stderr())))
