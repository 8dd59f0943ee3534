ticker <- c("KO", "XOM", "JPM")
value <- c(5000, 3000, 8000)
book <- c(KO = 5000, XOM = 3000, JPM = -8000)
side <- c("long", "Long", "SHORT")
fit <- quick_stocks(as_returns(sp500_daily[1:400, c("date", ticker)]))
model <- risk_model(fit)
loss <- function(weights, ...) value_at_risk(model, weights, level = 0.9, ...)$value_at_risk
refused <- function(code, kind, text = NULL) {
  testthat::expect_error(code, text, class = paste0("shrinkgraph_", kind, "_error"))
}

test_that("money, shares with prices and a side all give the same positions", {
  expected <- as_positions(book)
  table <- data.frame(asset = ticker, amount = c(5000, 3000, -8000), unit = "money")
  expect_identical(as.data.frame(expected), table)
  price <- c(50, 100, 40)
  export <- data.frame(name = c("Coke", "Exxon", "Morgan"), symbol = ticker, qty = value / price)
  history <- data.frame(date = as.Date("2024-01-03") - 0:1, KO = 50:49, XOM = 100, JPM = 40)
  same <- list(
    as_positions(data.frame(ticker, value, side), side = "side"),
    as_positions(data.frame(ticker, value = book, s = c(1, 1, -1)), side = "s"),
    as_positions(data.frame(ticker, value, short = book < 0), side = "short"),
    as_positions(data.frame(ticker, value = c("$5,000.00", "$3,000", "($8,000.00)"))),
    as_positions(data.frame(ticker = c("KO", ticker), value = c(1000, 4000, 3000, -8000))),
    as_positions(cbind(export, price, side), shares = "qty", prices = "price", side = "side"),
    as_positions(cbind(export, side), prices = rev(setNames(price, ticker)), side = "side"),
    as_positions(book / price, prices = data.frame(ticker, price)),
    as_positions(book / price, prices = history), as_positions(expected)
  )
  for (found in same) expect_identical(found, expected)
  expect_identical(c(as_positions(c(KO = 2, cash = 7), prices = history)), c(KO = 100, cash = 7))
})

test_that("positions keep their unit wherever weights, `previous` or a benchmark go", {
  fractions <- c(KO = 0.021, XOM = 0.014, JPM = 0.009)
  in_percent <- as_positions(100 * fractions, unit = "percent")
  expect_equal(loss(in_percent), loss(fractions))
  expect_equal(loss(in_percent[1:2]), loss(fractions[1:2]))
  expect_equal(as_positions(data.frame(ticker, w = c("2.1%", "1.4 %", "0.9%"))), in_percent)
  expect_true(value_at_risk(model, as_positions(100 * fractions), level = 0.9)$money)
  expect_false(
    value_at_risk(model, as_positions(c(KO = 9, JPM = -8), unit = "fraction"), 0.9)$money
  )

  held <- c(KO = 0.5, XOM = 0.3, JPM = 0.2)
  for (stated in list(as_positions(2 * held), as_positions(100 * held, unit = "percent"))) {
    expect_equal(
      portfolio_weights(model, previous = stated, max_turnover = 0.1),
      portfolio_weights(model, previous = held, max_turnover = 0.1)
    )
    expect_equal(loss(c(KO = 1), benchmark = stated), loss(c(KO = 1), benchmark = held))
  }
})

test_that("as_positions() stops where it would have to guess", {
  refused(as_positions(data.frame(ticker, shares = value)), "ambiguity", "`prices`")
  refused(as_positions(data.frame(ticker, pct = 1:3 / 2)), "ambiguity", "`unit`")
  refused(as_positions(data.frame(ticker, value, cost = value)), "ambiguity", "`value` or `shares`")
  refused(as_positions(data.frame(ticker, value), shares = "value"), "argument", "`prices`")
  refused(as_positions(book, prices = c(KO = 1, XOM = NA)), "price", "`XOM`, `JPM`")
  refused(as_positions(data.frame(ticker, value, s = "flat"), side = "s"), "category", "\"flat\"")
  refused(as_positions(data.frame(ticker, book, s = "long"), side = "s"), "category", "row 3")
  refused(as_positions(c(KO = 7, XOM = 3, Total = 10)), "name", "Remove `Total`")
  refused(as_positions(c(KO = NA, XOM = 1)), "argument", "`KO`")
  expect_warning(
    as_positions(data.frame(ticker, value, side)), class = "shrinkgraph_holdings_warning"
  )
})

test_that("a bare table works in silence, also with flags and money as text", {
  expected <- loss(book)
  bare <- data.frame(ticker, value = unname(book))
  tables <- list(
    bare, cbind(bare, fund = c(TRUE, FALSE, FALSE)), cbind(bare, side, currency = "USD"),
    data.frame(ticker, value = c("$5,000.00", "$3,000.00", "-$8,000.00"))
  )
  for (table in tables) expect_identical(expect_silent(loss(table)), expected)
})

test_that("whatever could change a bare table's meaning is named, with as_positions()", {
  warns <- function(table, kind, text) {
    testthat::expect_warning(
      loss(table), paste0(text, ".*as_positions"), class = paste0("shrinkgraph_", kind, "_warning")
    )
  }
  warns(data.frame(ticker, shares = value), "units", "shares")
  warns(data.frame(ticker, "weight(%)" = c(2.1, 1.4, 0.9), check.names = FALSE), "units", "percent")
  warns(data.frame(ticker, "weight(%)" = c(2.1, 1.4, 0.9)), "units", "percent")
  warns(c(KO = 50, XOM = 30, JPM = 20), "units", "percent")
  warns(data.frame(ticker, side, value), "holdings", "`side`")
  warns(data.frame(ticker, value, x = c("USD", "EUR", "USD")), "holdings", "`x`.*currencies")
  warns(data.frame(ticker, value, bought = as.Date("2024-01-31") - 1:3), "holdings", "`bought`")
  month_ends <- data.frame(date = rep(c("2024-01-31", "2024-02-29"), each = 3), ticker, value)
  refused(loss(month_ends), "ambiguity", "`date`.*as_positions")
  refused(loss(data.frame(ticker, value, cost = value)), "ambiguity", "as_positions")
  summed <- data.frame(
    ticker = c(ticker, "Cash & Sweeps", "Account Total"), v = c(value, 500, 16500)
  )
  refused(loss(summed), "name", "Call `Cash & Sweeps` \"cash\". Remove `Account Total`")
  refused(portfolio_weights(model, previous = summed), "name", "Remove `Account Total`")
  refused(loss(data.frame(ticker, value = c(NA, 1, 2))), "argument", "`KO`")
  refused(portfolio_weights(model, previous = book, max_turnover = 1.5), "units", "net value of 0")
})

test_that("every printed figure of risk says what the positions are worth", {
  held <- c(book, cash = 500)
  results <- list(
    value_at_risk(model, held, 0.9), portfolio_risk(model, held), risk_contributions(model, held),
    stress_test(model, c(KO = -0.02), held), as_positions(held)
  )
  for (result in results) {
    expect_output(print(result), "16,000 gross and 0 net, beside 500 of cash, in money")
  }
  expect_output(
    print(portfolio_risk(model, c(KO = 1.3, JPM = -0.3))), "160% gross and 100% net, as fractions"
  )
})

test_that("no added column changes the meaning of holdings in silence", {
  withr::local_seed(1)
  pick <- function(...) sample(list(...), 1)[[1]]
  # Each gives the `columns` to add, and the `factor` by which they change what the amounts mean.
  additions <- list(
    function(n) list(columns = list(sector = sample(c("Energy", "Banks"), n, TRUE)), factor = 1),
    function(n) list(columns = list(fund = runif(n) < 0.5, account = "A-1"), factor = 1),
    function(n) list(columns = list(as_of = as.Date("2024-01-31"), ccy = "USD"), factor = 1),
    function(n) {
      short <- runif(n) < 0.4
      words <- pick(
        c("long", "short"), c("L", "S"), c("Buy", "Sell"), c(1, -1), c("Margin", "Short")
      )
      list(
        columns = named_list(words[1 + short], pick("side", "type", "x")), factor = 1 - 2 * short
      )
    },
    function(n) {
      euro <- seq_len(n) %% 2 == 0
      column <- named_list(ifelse(euro, "EUR", "USD"), pick("currency", "Ccy", "in"))
      list(columns = column, factor = 1 + 0.1 * euro)
    },
    function(n) {
      old <- seq_len(n) %% 2 == 0
      dates <- pick(
        identity, format, function(x) format(x, "%d/%m/%Y"), function(x) format(x, "%b %Y")
      )
      column <- named_list(dates(as.Date("2024-02-29") - 29 * old), pick("date", "month", "y"))
      list(columns = column, factor = 1 - old)
    },
    function(n) list(columns = list(multiplier = rep(100, n)), factor = 100)
  )
  verdicts <- replicate(300, {
    n <- sample(2:6, 1)
    table <- data.frame(ticker = sample(ticker, n, TRUE), value = round(runif(n, 200, 9000), 2))
    meant <- setNames(table$value, table$ticker)
    for (added in lapply(sample(additions, sample(2, 1)), do.call, list(n))) {
      table[names(added$columns)] <- added$columns
      meant <- meant * added$factor
    }
    read <- function(x) check_positions(x, ticker, "weights")$weights
    found <- outcome_of(read(table[sample(ncol(table))]))
    same <- isTRUE(all.equal(found$value, read(meant)))
    if (found$alarmed) "said" else if (same) "same" else toString(names(table))
  })
  expect_identical(setdiff(verdicts, c("said", "same")), character())
  expect_gt(mean(verdicts == "same"), 0.2)
})
