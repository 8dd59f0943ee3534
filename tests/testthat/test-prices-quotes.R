d <- three_days

test_that("dates in any numeric spelling put the rows in order", {
  seconds <- 86400 * as.numeric(rev(d))
  spellings <- list(
    trade_date = 20240118:20240116, x = 20240118:20240116, x = c(18012024, 17012024, 16012024),
    x = c(202401181600, 202401171600, 202401161600), timestamp = seconds, time = 1000 * seconds,
    when = sprintf("2024\u5e741\u6708%d\u65e5", 18:16)
  )
  for (k in seq_along(spellings)) expect_returns(as_returns(data.frame(spellings[k], A = 12:10)))
  expect_message(
    as_returns(data.frame(spellings[2], A = 12:10)), "dates from column `x`",
    class = "shrinkgraph_reading_message"
  )
  expect_returns(as_returns(data.frame(year = 2024, month = 1, day = 18:16, A = 12:10)))
  expect_returns(as_returns(data.frame(y = 2024, m = 1, d = 18:16, A = 12:10), date = 1:3))
  expect_returns(as_returns(data.frame(date = 240118:240116, A = 12:10), date_order = "ymd"))
  named <- cbind(A = setNames(12:10, 2022:2020))
  for (years in list(data.frame(Year = 2022:2020, A = 12:10), named)) {
    expect_equal(suppressMessages(as_returns(years))[, "A"], c("2021" = 0.1, "2022" = 1 / 11))
  }
  expect_identical(
    rownames(as_returns(data.frame(q = c("2020Q3", "2020Q2", "2020Q1"), A = 12:10))),
    c("2020-06-30", "2020-09-30")
  )
  expect_identical(
    rownames(as_returns(data.frame(w = c("2021-W01", "2020-W53"), A = 11:10))), "2021-01-08"
  )
})

test_that("doubtful dates stop, and `date` settles them", {
  for (name in c("Datum", "x")) {
    serial <- setNames(data.frame(45309:45307, 12:10), c(name, "A"))
    kind <- if (name == "x") "ambiguity" else "date"
    expect_error(as_returns(serial), "`date`", class = paste0("shrinkgraph_", kind, "_error"))
    expect_message(
      as_returns(serial, date = name), "days since 1899-12-30",
      class = "shrinkgraph_reading_message"
    )
    expect_returns(as_returns(serial, date = name))
  }
  expect_identical(colnames(as_returns(serial, date = FALSE)), c("x", "A"))
  two <- data.frame(booked = rev(d), traded = d, A = 10:12)
  expect_error(as_returns(two), "`booked`, `traded`.*`date`", class = "shrinkgraph_ambiguity_error")
  expect_returns(as_returns(two, date = "traded"))
  expect_error(
    as_returns(two, date = "trade"), "Did you mean `traded`", class = "shrinkgraph_name_error"
  )
  expect_error(as_returns(two, date = TRUE), "`date` must", class = "shrinkgraph_argument_error")
})

test_that("an id or a year beside the dates is no asset", {
  expect_message(
    as_returns(data.frame(id = 7:9, date = d, A = 10:12)), "`id`.*left out",
    class = "shrinkgraph_left_out_message"
  )
  expect_returns(as_returns(data.frame(id = 7:9, date = d, year = 2024, A = 10:12)))
  expect_returns(as_returns(data.frame(X = c(9, 4, 2), date = d, A = 10:12)))
  expect_returns(as_returns(data.frame(date = d, T = 10:12, X = 20:22)), c("T", "X"))
})

test_that("the exports of one stock give its closes", {
  expect_returns(names = "Price", as_returns(data.frame(
    Date = d, Price = 10:12, Open = 9:11, Vol. = c("1.0M", "1.1M", "1.2M"), Change.. = "1%"
  )))
  expect_returns(names = "Price", as_returns(data.frame(
    Date = d, Price = c("1,000.00", "1,100.00", "1,200.00"), High = 1
  )))
  expect_returns(names = "Close.Last", as_returns(csv(
    "Date,Close/Last,Volume,Open", "01/18/2024,$12.00,5,$1", "01/17/2024,$11.00,6,$1",
    "01/16/2024,$10.00,7,$1"
  )))
  expect_returns(names = "A.US", as_returns(csv(
    "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>,<VOL>,<OPENINT>",
    sprintf("A.US,D,%d,000000,1,%d,5,0", 20240116:20240118, 10:12)
  )))
  expect_returns(as_returns(data.frame(Dates = d, PX_LAST = 10:12, PX_VOLUME = 5:7)), "PX_LAST")
  expect_returns(as_returns(data.frame(date = d, A = paste0("\u20ac", 10:12))))
  expect_error(
    as_returns(data.frame(date = d, A = c("$10", "\u20ac11", "$12"))), "`A`",
    class = "shrinkgraph_column_error"
  )
  expect_error(
    as_returns(data.frame(date = d, A = c("1,000", "1,100", "1,200"))), "decimal comma",
    class = "shrinkgraph_column_error"
  )
})

test_that("each asset of a table with fields keeps its own close", {
  fields <- function(...) setNames(data.frame(d, 10:12, 20:22, 9:7, 5:7), c("date", ...))
  spellings <- list(
    c("close_A", "close_B", "volume_A", "volume_B"), c("A_Close", "B_Close", "A_Open", "B_Open"),
    c("Adj Close A", "Adj Close B", "Close A", "Close B"), c("A", "B", "A_volume", "B_volume"),
    c("A.Close", "B", "A.Open", "A.Signal"), c("price.A", "price.B", "ret.A", "ret.B")
  )
  for (names in spellings) expect_returns(as_returns(fields(names)), c("A", "B"))
  expect_returns(
    as_returns(fields("Close.LOW", "Close.OPEN", "Low.LOW", "Low.OPEN")), c("LOW", "OPEN")
  )
  expect_returns(as_returns(fields("Close", "Close.1", "Open", "Open.1")), c("Close", "Close.1"))
  expect_returns(as_returns(fields("Close", "Close", "Open", "Open")), c("Close", "Close.1"))
  expect_returns(as_returns(fields("Close.x", "Close.y", "Open.x", "Open.y")), c("x", "y"))
  expect_returns(
    as_returns(fields("A.Open", "B.Open", "A.Close", "B.Close"), price = "open"), c("A", "B")
  )

  unknown <- fields("kurs_A", "kurs_B", "umsatz_A", "umsatz_B")
  expect_message(as_returns(unknown), "`price`", class = "shrinkgraph_reading_message")
  expect_returns(as_returns(unknown, price = "kurs"), c("A", "B"))
  expect_message(
    as_returns(fields("Close", "Open", "High", "SPX")), "`Close`",
    class = "shrinkgraph_reading_message"
  ) |>
    expect_message("`SPX`", class = "shrinkgraph_left_out_message")
  expect_error(
    as_returns(fields("Zamkniecie", "Otwarcie", "Najnizszy", "Wolumen")), "`price`",
    class = "shrinkgraph_ambiguity_error"
  )
  expect_error(
    as_returns(fields("Bid", "Ask", "High", "Low")), "`price`",
    class = "shrinkgraph_ambiguity_error"
  )
  expect_returns(as_returns(fields("Bid", "Ask", "High", "Low"), price = 2:3), c("Bid", "Ask"))
  expect_silent(as_returns(fields("Low.Vol", "High.Vol", "T.Rowe.Price", "NAV")))
})

test_that("bars under unknown headers are told from assets by their values", {
  close <- 100 + sin(1:30) + 1:30 / 10
  open <- c(100, close[-30])
  bars <- data.frame(
    date = d[1] + 0:29, a = open, b = pmax(open, close) + 0.2, c = pmin(open, close) - 0.1,
    e = close
  )
  expect_error(as_returns(bars), "`price`", class = "shrinkgraph_ambiguity_error")
  expect_equal(unname(as_returns(bars, price = "e")[, 1]), close[-1] / close[-30] - 1)
})

test_that("headers in several rows give tickers and fields, however they were read", {
  rows <- sprintf("%s,%d,90,%d,50", d, 10:12, 20:22)
  headers <- list(
    c("Ticker,A,A,X,X", "Price,Close,Volume,Close,Volume", "Date,,,,"),
    c("Price,Close,Volume,Close,Volume", "Ticker,A,A,X,X", "Date,,,,"),
    c(",Adj Close,Close,Adj Close,Close", ",A,A,X,X", "Date,,,,")
  )
  for (header in headers) {
    expect_returns(as_returns(csv(header, rows)), c("A", "X"))
    expect_returns(as_returns(csv(header, rows, check = FALSE)), c("A", "X"))
    expect_returns(as_returns(csv(header, rows, header = FALSE)), c("A", "X"))
  }
  bloomberg <- csv(",A US Equity,,B US Equity,", "Dates,PX_LAST,PX_VOLUME,PX_LAST,PX_VOLUME", rows)
  expect_returns(as_returns(bloomberg), c("A.US.Equity", "B.US.Equity"))
  expect_returns(
    as_returns(csv("Price,Close,Volume", "Ticker,A,A", "Date,,", sub(",2.,50$", "", rows)))
  )
  expect_error(
    as_returns(csv("date,A,B,C,D", "oops,1,2,3,4", rows)), "oops", class = "shrinkgraph_date_error"
  )
})

test_that("each asset may have its own dates", {
  paired <- data.frame(Date = d, A = 10:12, Date = rev(d), B = 22:20)
  expect_message(as_returns(paired), "paired", class = "shrinkgraph_reading_message")
  expect_returns(as_returns(paired), c("A", "B"))
  ragged <- csv(
    "A,,,B,", "Date,PX_LAST,,Date,PX_LAST", sprintf("%s,%d,,%s,%d", d, 10:12, rev(d), 22:20), ",,,,"
  )
  expect_returns(as_returns(ragged), c("A", "B"))
})

test_that("pivoted and melted tables are read", {
  turned <- csv(paste0("ticker,sector,", toString(rev(d))), "A,x,12,11,10", "B,y,22,21,20")
  expect_returns(as_returns(turned), c("A", "B"))
  melted <- data.frame(
    date = d, symbol = rep(c("A", "B"), each = 6), variable = rep(c("volume", "close"), each = 3),
    value = c(7:5, 10:12, 7:5, 20:22)
  )
  expect_returns(as_returns(melted), c("A", "B"))
  expect_equal(as_returns(melted, price = "volume")[[1]], -1 / 7)
})

test_that("a long table's tickers and prices are found, guessed aloud, or asked for", {
  long <- function(...) data.frame(date = d, ...)
  both <- c(10:12, 20:22)
  two <- function(a, b) rep(c(a, b), each = 3)
  expect_returns(as_returns(long(symbol = "A", Closing.Price = 10:12, Value = c(900, 800, 850))))
  expect_returns(as_returns(long(symbol = FALSE, close = 10:12)), "F")
  expect_returns(as_returns(long(code = two(6002, 7001), close = both)), c("6002", "7001"))
  expect_returns(as_returns(long(code = two("0005", "0700"), close = both)), c("0005", "0700"))
  expect_returns(as_returns(long(id = 1:6, symbol = two("A", "B"), close = both)), c("A", "B"))
  guessed <- long(wkn = two(1e5, 2e5), currency = "EUR", kurs = both)
  expect_message(
    as_returns(guessed), "tickers from column `wkn`", class = "shrinkgraph_reading_message"
  ) |>
    expect_message("prices from", class = "shrinkgraph_reading_message")
  expect_returns(as_returns(guessed), c("100000", "200000"))

  unclear <- long(symbol = "A", Kurs = 10:12, Value = c(900, 800, 850))
  expect_error(
    as_returns(unclear), "`Kurs`, `Value`.*`price`", class = "shrinkgraph_ambiguity_error"
  )
  expect_returns(as_returns(unclear, price = "Kurs"))
  crossed <- long(u = two("A", "B"), v = c("x", "y", "x", "y", "x", "y"), close = both)
  expect_error(as_returns(crossed), "`ticker`", class = "shrinkgraph_ambiguity_error")
  expect_returns(as_returns(crossed, ticker = "u"), c("A", "B"))
})

test_that("CRSP's conventions are undone, with a word", {
  reused <- data.frame(
    PERMNO = c(1, 1, 2, 2), date = d[1] + 0:3, TICKER = "AB", PRC = c(10, 11, 14, 15)
  )
  expect_message(
    firms <- as_returns(reused), "told apart by `PERMNO`", class = "shrinkgraph_reading_message"
  )
  expect_equal(unname(firms), cbind(c(0.1, NA, NA), c(NA, NA, 1 / 14)))
  crsp <- function(...) as_returns(data.frame(PERMNO = 1, date = d, ...))
  expect_returns(crsp(TICKER = c("FB", "FB", "META"), PRC = 10:12), "1")
  expect_returns(crsp(TICKER = "A", PRC = 10:12, RET = c("C", "0.1", "0.09")))
  expect_message(crsp(PRC = c(10, -11, 12)), "minus sign", class = "shrinkgraph_reading_message")
  expect_returns(crsp(PRC = c(20, -11, 12), CFACPR = c(2, 1, 1)), "1")
})

test_that("a column of remarks is left out, unless it may be the dates", {
  for (remarks in list(c("", "ex-dividend", ""), c(NA, "halted", NA), c("ok", "late", "ok"))) {
    expect_message(
      as_returns(data.frame(date = d, A = 10:12, remarks)), "`remarks`",
      class = "shrinkgraph_left_out_message"
    )
    expect_returns(as_returns(data.frame(date = d, A = 10:12, remarks)))
    expect_returns(as_returns(data.frame(date = d, remarks, A = 10:12, B = 20:22)), c("A", "B"))
    expect_returns(as_returns(data.frame(date = d, Close = 10:12, Open = 9:11, remarks)), "Close")
  }
  expect_error(
    as_returns(data.frame(when = c("03-24", "02-24", "01-24"), A = 12:10)), "`when`",
    class = "shrinkgraph_column_error"
  )
})
