dates <- as.Date(c("2020-01-31", "2020-02-29", "2020-03-31", "2020-04-30"))
wide <- data.frame(date = dates, A = c(100, 110, 99, 99), B = c(50, 45, 54, 27 * 2.1))
expected <- matrix(
  c(0.1, -0.1, 0, -0.1, 0.2, 0.05), 3,
  dimnames = list(format(dates[-1]), c("A", "B"))
)
long <- data.frame(Symbol = rep(c("B", "A"), each = 4), DATE = dates, Price = c(wide$B, wide$A))
with_dates <- function(x, ...) as_returns(replace(wide, "date", list(x)), ...)

test_that("wide, long, OHLC and time-series tables agree, in any row order", {
  expect_equal(as_returns(wide[c(3, 1, 4, 2), ]), expected)
  expect_equal(as_returns(long[8:1, ]), expected)
  expect_equal(as_returns(wide, type = "log"), log1p(expected))
  expect_equal(as_returns(data.frame(wide[-1], row.names = dates)), expected)
  expect_equal(as_returns(cbind(X = 1:4, wide, X.1 = NA)), expected)
  expect_equal(as_returns(ts(wide[-1], start = 2020, frequency = 12)), expected)
  expect_equal(unname(as_returns(wide[-1])), unname(expected))

  ohlc <- data.frame(long[1:2], Open = 1, High = 2, Close = 1:8, Adj.Close = long$Price, Volume = 0)
  expect_equal(as_returns(ohlc), expected)
  expect_equal(c(as_returns(ohlc[5:8, -1])), unname(expected[, "A"]))
  prefixed <- data.frame(dates, A.Close = 1, A.Adjusted = wide$A, B.Low = 1, B.Close = wide$B)
  expect_equal(as_returns(prefixed), expected)
  expect_identical(colnames(as_returns(setNames(wide, c("date", "LOW", "OPEN")))), c("LOW", "OPEN"))

  for (package in c("xts", "data.table", "tibble")) skip_if_not_installed(package)
  expect_equal(as_returns(xts::xts(wide[-1], dates)), expected)
  expect_equal(as_returns(zoo::zoo(wide[-1], zoo::as.yearmon(dates))), expected)
  expect_equal(as_returns(data.table::as.data.table(long)), expected)
  expect_equal(as_returns(tibble::as_tibble(wide)), expected)
})

test_that("the usual spellings of a date agree", {
  withr::local_locale(c(LC_TIME = "C"))
  spellings <- c(
    "%Y-%m-%d", "%Y-%m-%d 16:00:00", "%Y-%m-%dT23:30:00-05:00", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y",
    "%m/%d/%y 4:00 PM", "%d.%m.%Y", "%d-%b-%Y", "%d-%b-%y", "%B %d, %Y", "%a, %d %b %Y", "%d%b%Y",
    "%Y%m%d", "%Y%m", "%Y-%m", "%b %Y", "%b-%y", "%m/%Y", " %YM%m "
  )
  for (spelling in spellings) {
    expect_equal(with_dates(format(dates, spelling)), expected, label = spelling)
  }
  expect_equal(with_dates(as.integer(format(dates, "%Y%m%d"))), expected)
  expect_equal(with_dates(as.numeric(format(dates, "%Y%m"))), expected)
  expect_equal(with_dates(factor(format(dates))), expected)
  expect_equal(with_dates(as.POSIXct(paste(dates, "00:30"), tz = "Asia/Tokyo")), expected)
})

test_that("ambiguous or unreadable dates stop, and name the way out", {
  firsts <- sprintf("01/%02d/2020", 1:4)
  expect_error(with_dates(firsts), class = "shrinkgraph_date_order_error")
  expect_identical(rownames(with_dates(firsts, date_order = "dmy"))[1], "2020-02-01")
  expect_identical(rownames(with_dates(firsts, date_order = "mdy"))[1], "2020-01-02")
  expect_error(
    with_dates(c("13/01/2020", "01/14/2020", "15/01/2020", "16/01/2020")), "01/14/2020",
    class = "shrinkgraph_date_error"
  )
  expect_error(
    with_dates(c(format(dates[1:3]), "2020-04-31")), "2020-04-31", class = "shrinkgraph_date_error"
  )
  expect_error(with_dates(43861:43864), "serial numbers", class = "shrinkgraph_date_error")
  expect_error(
    with_dates(c(dates[1:3], NA)), "without a date in row 4", class = "shrinkgraph_date_error"
  )
})

test_that("blank rows are ignored, and a missing price never lengthens a return", {
  expect_equal(as_returns(rbind(wide[1:2, ], NA, wide[3:4, ])), expected)
  gap <- replace(expected, 1:2, NA)
  expect_equal(as_returns(replace(wide, "A", list(c("100", "null", "99", "99")))), gap)
  expect_equal(as_returns(long[-6, ]), gap)
  expect_equal(as_returns(wide[-2, ]), replace(gap, 4:5, NA))
  expect_equal(as_returns(wide[-2, ], "month"), replace(gap, 4:5, NA))
})

test_that("weeks and months end on their last traded day", {
  days <- seq(as.Date("2020-12-14"), as.Date("2021-02-26"), by = 1)
  daily <- data.frame(date = days, A = 100 + seq_along(days), B = 50 + 1 / 1:75)
  daily <- daily[as.POSIXlt(days)$wday %in% 1:5, ]
  daily[daily$date == "2021-01-01", -1] <- NA
  daily$B[daily$date == "2021-01-29"] <- NA
  monthly <- as_returns(daily, "month")
  expect_equal(monthly[, "A"], c("2021-01-29" = 147 / 118 - 1, "2021-02-26" = 175 / 147 - 1))
  expect_equal(monthly[[2, "B"]], (50 + 1 / 75) / (50 + 1 / 46) - 1)
  expect_identical(
    rownames(as_returns(daily, "week"))[1:3], c("2020-12-25", "2020-12-31", "2021-01-08")
  )
  expect_warning(
    as_returns(daily[-(20:40), ]), "skips from 2021-01-07", class = "shrinkgraph_gap_warning"
  )
  expect_error(as_returns(daily[-1], "week"), "needs dates", class = "shrinkgraph_date_error")
})

test_that("a benchmark is a column, a vector or a dated series", {
  excess <- expected[, "A", drop = FALSE] - expected[, "B"]
  expect_equal(as_returns(wide, benchmark = "b"), excess)
  expect_equal(as_returns(long, benchmark = "B"), excess)
  expect_equal(as_returns(wide[4:1, 1:2], benchmark = rev(wide$B)), excess)
  expect_equal(as_returns(wide[1:2], benchmark = wide[4:1, c(1, 3)]), excess)
  expect_warning(
    as_returns(wide[1:2], benchmark = wide[1:3, c(1, 3)]), "NA: 2020-04-30",
    class = "shrinkgraph_gap_warning"
  )
  expect_error(
    as_returns(wide, benchmark = "SPX"), "`SPX` is not in", class = "shrinkgraph_name_error"
  )
  expect_error(
    as_returns(wide, benchmark = 1:3), "`benchmark` must", class = "shrinkgraph_argument_error"
  )
})

test_that("bad prices are named by ticker and date", {
  expect_equal(as_returns(rbind(long, long[1, ])), expected)
  expect_error(
    as_returns(rbind(long, list("A", dates[2], 111))), "`A`.*2020-02-29: 110 and 111",
    class = "shrinkgraph_price_error"
  )
  expect_error(
    as_returns(rbind(wide, list(dates[3], 99, 1))), "`B`.*2020-03-31",
    class = "shrinkgraph_price_error"
  )
  expect_error(
    as_returns(replace(wide, "B", list(c(1, 1, 0, 1)))), "`B` on 2020-03-31",
    class = "shrinkgraph_price_error"
  )
  expect_error(
    as_returns(replace(wide, "B", "1,5")), "`B`.*decimal comma", class = "shrinkgraph_column_error"
  )
  expect_error(
    as_returns(data.frame(date.A.B = c("2020-01-31;1;2", "x"))), "separator",
    class = "shrinkgraph_table_error"
  )
  expect_error(as_returns(wide[1, ]), "at least 2", class = "shrinkgraph_table_error")
})

test_that("tickers stay text in any encoding, and near twins draw a warning", {
  accented <- rawToChar(as.raw(c(0x43, 0xe9)))
  renamed <- function(symbols) as_returns(replace(long, "Symbol", list(symbols)))
  expect_identical(colnames(renamed(rep(c(accented, " A"), each = 4))), c("A", accented))
  expect_warning(
    renamed(replace(long$Symbol, 1, "b")), "`B`, `b` differ only in case",
    class = "shrinkgraph_spelling_warning"
  )
})

test_that("an unadjusted split draws a warning", {
  prices <- sp500_prices[c("date", "AAPL", "KO")]
  expect_silent(as_returns(prices))
  for (ratio in c(2, 7, 1 / 10)) {
    split <- transform(prices, AAPL = AAPL * ifelse(date < "2014-06-09", ratio, 1))
    expect_warning(
      as_returns(split), "splits: `AAPL` on 2014-06-30", class = "shrinkgraph_split_warning"
    )
  }
})

test_that("the bundled data are whole, with late listings as NA", {
  expect_identical(dim(sp500_prices), c(61L, 507L))
  expect_identical(names(sp500_prices), c("date", "SP500", sp500_sectors$ticker))
  expect_identical(format(range(sp500_prices$date)), c("2010-12-31", "2015-12-31"))
  expect_identical(format(min(sp500_prices$date[!is.na(sp500_prices$FB)])), "2012-05-31")
})

test_that("real crashes are not called splits, and splits among them are", {
  expect_identical(dim(sp500_daily), c(1259L, 62L))
  expect_true(all(names(sp500_daily) %in% names(sp500_prices)))
  expect_silent(as_returns(sp500_daily))
  jump <- function(prices, ticker, day, ratio) {
    replace(prices, ticker, prices[[ticker]] * ifelse(prices$date < day, ratio, 1))
  }
  expect_warning(
    as_returns(jump(sp500_daily, "KO", "2007-03-05", 2)), "`KO` on 2007-03-05",
    class = "shrinkgraph_split_warning"
  )
  calm <- sp500_daily[c("date", "KO", "PG", "JNJ", "SO")]
  third <- jump(calm, "KO", "2007-03-05", 1.5)
  expect_warning(as_returns(third), "`KO` on 2007-03-05", class = "shrinkgraph_split_warning")
  expect_silent(as_returns(jump(jump(third, "PG", "2007-05-01", 1.4), "SO", "2010-03-01", 1.62)))
  expect_silent(as_returns(jump(calm, "KO", "2007-03-05", 1 / 1.5)))
  crisis <- data.frame(A = exp(cumsum(c(sin(1:200) / 100, rep(c(0.15, -0.15), 5), -log(2), 0.2))))
  expect_silent(as_returns(crisis))
})
