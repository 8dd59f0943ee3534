# Installs what is missing, fits three sectors of the bundled stocks, draws their network to
# network.png in a temporary folder (or to the file given) and forecasts a portfolio's risk. Then it
# goes from daily prices to a risk model and its weights.
#   Rscript tools/demo.R [file]
source("tools/library.R")
install_shrinkgraph()

chosen <- subset(sp500_sectors, sector %in% c("Consumer Staples", "Energy", "Utilities"))
returns <- as_returns(sp500_prices[c("date", "SP500", chosen$ticker)])
fit <- fit_stocks(returns, market = "SP500", seed = 1, progress = isatty(stderr()))
print(fit)

file <- c(commandArgs(trailingOnly = TRUE), file.path(dirname(tempdir()), "network.png"))[1]
png(file, width = 1200, height = 1050, res = 150)
plot(fit, groups = sp500_sectors)
invisible(dev.off())
message("The network is in ", file)

print(forecast_risk(fit))

daily <- risk_model(fit_stocks(as_returns(sp500_daily), market = "SP500", seed = 1))
print(daily)
print(round(head(sort(portfolio_weights(daily, long_only = TRUE), decreasing = TRUE)), 2))
