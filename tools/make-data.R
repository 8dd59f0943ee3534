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

save(sp500_prices, file = "data/sp500_prices.rda", compress = "xz")
save(sp500_sectors, file = "data/sp500_sectors.rda", compress = "xz")
