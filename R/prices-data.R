#' S&P 500 prices and sectors
#'
#' Closes of the index's constituents as of 12 October 2015, adjusted for splits and dividends.
#' `sp500_prices` has them all on the last trading day of each month from December 2010 to December
#' 2015; a stock is `NA` before it was listed. `sp500_daily` has 60 large firms, from every sector,
#' on each trading day from 2006 to 2010, and so through the financial crisis.
#'
#' The data have survivorship bias: firms that failed, shrank or were bought before October 2015
#' are absent, so average returns are too high. The index is a price index, without dividends.
#'
#' @format `sp500_prices` is a data frame of 61 rows: `date`, the index `SP500`, and a column for
#'   each of 505 tickers. `sp500_daily` has the same shape, with 1,259 rows. `sp500_sectors` is a
#'   data frame of 505 rows: `ticker` and its GICS `sector`.
#' @source `SP500_const`, `SP500` and `SP500_const_info` in Marius Hofert, Kurt Hornik and Alexander
#'   J. McNeil's package qrmdata (GPL-2 or GPL-3), <https://CRAN.R-project.org/package=qrmdata>.
#'   Its prices are from Yahoo Finance.
#' @examples
#' sp500_prices[1:3, 1:6]
#' table(sp500_sectors$sector)
"sp500_prices"

#' @rdname sp500_prices
"sp500_sectors"

#' @rdname sp500_prices
"sp500_daily"
