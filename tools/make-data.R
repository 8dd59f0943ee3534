# Makes data/ from CRAN's qrmdata. Run from the package's root: Rscript tools/make-data.R
source("tools/library.R")
install_missing("qrmdata")
invisible(loadNamespace("xts"))

qrm <- new.env()
data(list = c("SP500_const", "SP500"), package = "qrmdata", envir = qrm)

index <- qrm$SP500["2010-12/2015-12"]
index <- index[xts::endpoints(index, "months")]
dates <- as.Date(format(zoo::index(index)))
stocks <- qrm$SP500_const[zoo::index(index)]
stopifnot(nrow(stocks) == 61)

sp500_prices <- data.frame(
  date = dates, SP500 = round(as.numeric(index), 2), zoo::coredata(stocks),
  check.names = FALSE
)

# The prices spell share classes with a dot, and the sectors with a hyphen.
info <- qrm$SP500_const_info
row <- match(colnames(stocks), chartr("-", ".", info$Ticker))
stopifnot(!anyNA(row))
sp500_sectors <- data.frame(ticker = colnames(stocks), sector = as.character(info$Sector[row]))

# Large firms of every sector that have a price on every day.
chosen <- c(
  "AMZN", "DIS", "F", "HD", "MCD", "NKE", "SBUX", "CL", "COST", "KO", "PEP", "PG", "WMT", "APC",
  "COP", "CVX", "HAL", "OXY", "SLB", "XOM", "AXP", "BAC", "C", "GS", "JPM", "TRV", "WFC", "ABT",
  "AMGN", "JNJ", "MDT", "MRK", "PFE", "UNH", "BA", "CAT", "GE", "HON", "MMM", "UNP", "UPS", "AAPL",
  "CSCO", "GOOGL", "IBM", "INTC", "MSFT", "ORCL", "AA", "DD", "DOW", "FCX", "NEM", "T", "VZ", "AEP",
  "D", "DUK", "EXC", "SO"
)
daily_index <- qrm$SP500["2006/2010"]
daily <- qrm$SP500_const[zoo::index(daily_index)]
stopifnot(!anyNA(daily[, chosen]))
sp500_daily <- data.frame(
  date = as.Date(format(zoo::index(daily_index))), SP500 = round(as.numeric(daily_index), 2),
  zoo::coredata(daily[, chosen]), check.names = FALSE
)

save(sp500_daily, file = "data/sp500_daily.rda", compress = "xz")
save(sp500_prices, file = "data/sp500_prices.rda", compress = "xz")
save(sp500_sectors, file = "data/sp500_sectors.rda", compress = "xz")
