returns <- as_returns(sp500_prices[c("date", "AAPL", "C", "SP500", "KO", "PG", "XOM")])

backtest <- function(x, estimators = list(sample = cov), ...) {
  unchecked(backtest_portfolio(x, 36, 10, estimators = estimators, iter = 100, seed = 1, ...))
}

test_that("a backtest earns each window's weights over the rows after it", {
  result <- backtest(returns)
  weigh <- function(k) proportions(rowSums(solve(cov(returns[k + 1:36, ]))))
  weights <- t(sapply(c(0, 10, 20), weigh))
  earned <- rowSums(returns[37:60, ] * weights[rep(1:3, c(10, 10, 4)), ])
  expect_equal(result$returns[, "sample"], earned)
  expect_equal(result$returns[, "equal"], rowMeans(returns[37:60, ]))
  expect_equal(
    unlist(result$performance[3, 2:4], use.names = FALSE),
    c(sd(earned) * sqrt(12), sum(abs(diff(weights))) / 2, prod(1 + earned))
  )
  expect_output(print(result), "annualised.*shrinkgraph.*equal.*sample")
})

test_that("nothing after a window changes its weights", {
  changed <- returns
  changed[47:60, ] <- returns[60:47, 6:1]
  changed[47, "KO"] <- NA
  before <- backtest(returns)
  expect_warning(
    after <- backtest(changed), "1 missing return.*`KO` on 2014-11-28",
    class = "shrinkgraph_missing_return_warning"
  )
  expect_identical(after$weights$shrinkgraph[1:2, ], before$weights$shrinkgraph[1:2, ])
  expect_identical(after$weights$equal[3, "KO"], 1 / 6)
  expect_output(print(after), "1 missing return counted as zero")
})

test_that("a backtest names what is wrong", {
  expect_error(backtest(returns[60:1, ]), class = "shrinkgraph_time_order_error")
  expect_error(backtest(100 * returns), "percentages", class = "shrinkgraph_units_error")
  expect_error(backtest(returns[1:30, ]), "`window`", class = "shrinkgraph_argument_error")
  expect_error(backtest(returns, list(cov)), "named list", class = "shrinkgraph_argument_error")
  expect_error(
    backtest(returns, list(flat = function(x) matrix(1, 6, 6))), "`flat`.*2013-12-31",
    class = "shrinkgraph_refit_error"
  )
  expect_error(
    backtest(returns, piror = 1), "Did you mean `prior`", class = "shrinkgraph_argument_error"
  )
})

test_that("workers give the same backtest, and see the estimator's globals", {
  home <- globalenv()
  home$test_ridge <- 0.01
  withr::defer(rm("test_ridge", envir = home))
  ridged <- list(ridged = evalq(function(x) cov(x) + diag(test_ridge, ncol(x)), home))
  alone <- backtest(returns, ridged)
  local_multisession()
  expect_identical(backtest(returns, ridged), alone)
})

test_that("rows are refused unless their order can be checked, and is right", {
  dates <- as.Date(rownames(returns))
  labelled <- function(labels, ...) {
    backtest(data.frame(when = labels, returns, row.names = NULL), ...)
  }
  backwards <- list(
    format(dates, "01/%m/%Y"), as.numeric(format(dates, "%Y%m")),
    as.numeric(format(dates, "%Y%m%d")),
    paste0(rep(2001:2015, each = 4), "Q", 1:4), format(as.POSIXct("2020-01-02", "UTC") + 60 * 1:60)
  )
  for (labels in backwards) {
    expect_error(labelled(rev(labels)), class = "shrinkgraph_time_order_error")
    expect_error(
      backtest(`rownames<-`(returns, rev(labels))), class = "shrinkgraph_time_order_error"
    )
  }
  expect_error(
    backtest(cbind(year = 2020:1961, returns)[, 1:3] |> `rownames<-`(NULL)),
    class = "shrinkgraph_time_order_error"
  ) |>
    expect_message("`year`", class = "shrinkgraph_reading_message")
  french <- paste(c("janv.", "f\u00e9vr.", "mars", "avr."), rep(2001:2015, each = 4))
  expect_error(
    labelled(french), "cannot be checked.*`date = FALSE`", class = "shrinkgraph_date_error"
  )
  expect_error(labelled(45060:45001), "`date`", class = "shrinkgraph_ambiguity_error")
  expect_identical(
    labelled(french, date = FALSE)$performance$growth, backtest(returns)$performance$growth
  )
})

test_that("any spacing is annualised", {
  rate <- function(labels) read_returns(`rownames<-`(returns, as.character(labels)))$per_year
  start <- as.Date("2020-01-06")
  weekdays <- Filter(Negate(is_weekend), start + 0:99)
  hours <- paste(rep(weekdays[1:10], each = 6), sprintf("%d:30", 10:15))
  expect_identical(rate(hours), 6 * 252)
  expect_identical(rate(as.POSIXct("2020-01-06", "UTC") + 4 * 3600 * 0:59), 6 * 365)
  expect_identical(rate(weekdays[1:60]), 252)
  expect_identical(rate(start + 0:59), 365)
  expect_identical(rate(start + 7 * c(1:30, 101:130)), 52)
  expect_identical(rate(start + 10 * 0:59), 36.5)
  expect_identical(rate(seq(start, by = "2 months", length.out = 60)), 6)
  expect_identical(rate(paste0("Q", 1:4, " ", rep(2001:2015, each = 4))), 4)
  expect_identical(rate(1961:2020), 1)
  expect_identical(rate(paste0("row", 1961:2020)), NA_real_)
})

test_that("an estimator's result is matched by name", {
  result <- backtest(returns, list(a = cov, b = function(x) cov(x[, 6:1])))
  expect_equal(result$weights$b, result$weights$a)
  renamed <- function(x) cov(cbind(x[, -1], IBM = x[, 1]))
  expect_error(
    backtest(returns, list(renamed = renamed)), "`renamed`.*lacks `AAPL`",
    class = "shrinkgraph_refit_error"
  )
})

test_that("on workers, closures keep their own variables, and the options hold", {
  home <- globalenv()
  home$test_share <- 0.9
  withr::defer(rm("test_share", envir = home))
  rivals <- evalq(envir = home, list(
    light = (function(test_share) function(x) cov(x) + diag(test_share, ncol(x)))(0.001),
    heavy = function(x) cov(x) + diag(test_share, ncol(x))
  ))
  withr::local_options(shrinkgraph.kernels = "portable")
  alone <- backtest(returns, rivals)
  local_multisession()
  expect_identical(backtest(returns, rivals), alone)
  withr::local_options(shrinkgraph.max_columns = 3)
  expect_error(backtest(returns), "limit of 3", class = "shrinkgraph_refit_error")
  expect_null(future::value(future::future(getOption("shrinkgraph.max_columns"))))
})

test_that("an interrupt frees the workers", {
  skip_on_cran()
  skip_on_os("windows")
  for (package in c("callr", "future")) skip_if_not_installed(package)
  skip_unless_installed_copy()
  started <- withr::local_tempfile()
  process <- callr::r_bg(args = list(returns, started), function(returns, started) {
    future::plan(future::multisession, workers = 2)
    file.create(started)
    tryCatch(shrinkgraph::backtest_portfolio(returns, 36, 6, warmup = 2e9), interrupt = identity)
    future::value(lapply(1:2, function(k) future::future(k)))
  })
  withr::defer(process$kill_tree())
  while (!file.exists(started) && process$is_alive()) Sys.sleep(0.05)
  Sys.sleep(2)
  process$interrupt()
  process$wait(30000)
  expect_identical(process$get_result(), list(1L, 2L))
})

test_that("the accounts are those of PerformanceAnalytics", {
  skip_if_not_installed("PerformanceAnalytics")
  dated <- function(x) xts::xts(x, as.Date(rownames(x)))
  for (rebalance in c("period", "refit")) {
    result <- backtest(returns, rebalance = rebalance)
    targets <- result$weights$sample
    if (rebalance == "period") {
      targets <- `rownames<-`(targets[rep(1:3, c(10, 10, 4)), ], rownames(returns)[36:59])
    }
    theirs <- PerformanceAnalytics::Return.portfolio(
      dated(returns[37:60, ]), dated(targets), verbose = TRUE
    )
    earned <- as.numeric(theirs$returns)
    trades <- c(
      0, rowSums(abs(as.matrix(theirs$BOP.Weight)[-1, ] - as.matrix(theirs$EOP.Weight)[-24, ]))
    )
    expect_equal(unname(result$returns[, "sample"]), earned)
    expect_equal(
      unlist(result$performance[3, c("traded", "sharpe", "drawdown")], use.names = FALSE),
      c(
        sum(trades) / 2, sqrt(12) * mean(earned) / sd(earned),
        PerformanceAnalytics::maxDrawdown(theirs$returns)
      )
    )
    costly <- backtest(returns, rebalance = rebalance, cost = 0.01)
    expect_equal(costly$performance$growth[3], prod((1 + earned) * (1 - 0.01 * trades)))
  }
})

test_that("a backtest takes another model, a market and the user's own rules", {
  result <- backtest(
    returns, model = fit_stocks, market = "SP500", strategies = list(one = function(x) c(KO = 1))
  )
  expect_identical(result$returns[, "one"], returns[37:60, "KO"])
  first <- with_seed(task_seeds(1, 1), unchecked(fit_stocks(returns[1:36, ], "SP500", iter = 100)))
  expect_identical(result$weights$shrinkgraph[1, ], portfolio_weights(first))
  own <- function(x, iter) quick_fit(x, prior_auto(), iter = iter)
  expect_identical(
    backtest(returns, model = own)$weights$shrinkgraph[1, ],
    portfolio_weights(own(returns[1:36, ], 100))
  )
  expect_error(
    backtest(returns, strategies = list(half = function(x) c(KO = 0.5))), "`half`.*sum to 0.5",
    class = "shrinkgraph_refit_error"
  )
  expect_error(
    backtest(returns, model = function(x, ...) cov(x)), "model failed.*fit_ggm",
    class = "shrinkgraph_refit_error"
  )
  expect_error(backtest(returns, cost = 10), "basis points", class = "shrinkgraph_argument_error")
})

test_that("the summary's interval has the width that theory gives for independent periods", {
  result <- backtest(returns)
  result$returns <- withr::with_seed(1, cbind(a = rnorm(2000), b = rnorm(2000, sd = 2)))
  found <- summary(result)
  expect_equal(found$difference, sqrt(12) * (sd(result$returns[, 1]) - sd(result$returns[, 2])))
  expect_equal(found$upper - found$lower, 2 * qnorm(0.95) * sqrt(12 * 5 / 4000), tolerance = 0.2)
  expect_equal(summary(result, "b")$lower, -found$upper)
  expect_output(print(summary(backtest(returns))), "minus each other's.*sample")
})

test_that("holidays change neither the weights nor the annual volatility", {
  x <- on_weekdays(market_returns(200, 5))
  holidays <- seq(7, 200, by = 20)
  x[holidays, ] <- 0
  run <- function(x, window, step) {
    unchecked(backtest_portfolio(
      x, window, step, model = fit_stocks, estimators = list(sample = cov), iter = 50, seed = 1
    ))
  }
  expect_message(
    with <- run(x, 100, 20), "zeros of 9 rows", class = "shrinkgraph_closed_message"
  )
  without <- run(x[-holidays, ], 95, 19)
  expect_identical(with$weights, without$weights)
  expect_equal(with$performance$volatility, without$performance$volatility, tolerance = 0.005)
})
