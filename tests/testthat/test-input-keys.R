withr::local_seed(1)
age <- rnorm(80)
x <- toy_data(80, 3) + age
days <- as.Date("2020-01-03") + 7 * 1:80
shuffled <- sample(80)
effects <- function(x, covariates) {
  covariate_effects(suppressMessages(quick_fit(x, covariates = covariates)))
}
expected <- effects(x, data.frame(age))

test_that("covariates are matched by any key that both tables carry, which is not fitted", {
  keys <- list(
    list(id = 1:80), list(subject_id = 1e5 * 1:80), list(name = paste("person", 1:80)),
    list(date = days), list(year = 1931:2010),
    list(id = rep(1:20, 4), date = rep(days[1:4], each = 20))
  )
  for (key in keys) {
    expect_identical(effects(data.frame(key, x), data.frame(key, age)[shuffled, ]), expected)
  }
  named <- `rownames<-`(x, paste0("p", 1:80))
  expect_equal(c(effects(named, setNames(age, rownames(named))[shuffled])), c(expected))
  expect_identical(effects(named, data.frame(who = rownames(named), age)[shuffled, ]), expected)
  longer <- data.frame(ID = sprintf("%03d", c(1:80, 99)), age = c(age, 0))[c(81, shuffled), ]
  expect_identical(effects(data.frame(id = 1:80, x), longer), expected)
})

test_that("dates are matched in any spelling, and by week or month where the days differ", {
  dated <- data.frame(days, x)
  spellings <- list(
    format(days), format(days, "%d/%m/%Y"), as.numeric(format(days, "%Y%m%d")),
    as.POSIXct(paste(days, "16:00"), "Asia/Tokyo"), days - 4
  )
  for (when in spellings) expect_identical(effects(dated, data.frame(when, age)[80:1, ]), expected)
  months <- seq(as.Date("2001-01-01"), by = "month", length.out = 80)
  monthly <- data.frame(date = format(months, "%Y%m"), age)[shuffled, ]
  expect_message(quick_fit(data.frame(date = months + 25, x), covariates = monthly), "by month")
  skip_if_not_installed("xts")
  longer <- xts::xts(cbind(age = c(0, age)), c(days[1] - 7, days))
  expect_identical(effects(xts::xts(x, days), longer), expected)
})

test_that("position is never taken silently where there are keys", {
  fit <- function(x, ...) quick_fit(x, covariates = data.frame(..., age))
  ids <- data.frame(id = paste0("p", 1:80), x)
  expect_error(fit(ids, id = paste0("p", 2:81)), "no row for p1\\.")
  expect_error(
    fit(ids, id = paste0("p", c(2, 2:80)), other = 1:80 %% 2), "more than one row for .p2"
  )
  expect_warning(suppressMessages(fit(ids, date = days)), "matched by position")
  expect_match(capture_messages(fit(x, id = 101:180)), "matched by position", all = FALSE)
  expect_silent(fit(ids))
  numbered <- data.frame(id = shuffled, x)
  expect_equal(c(effects(numbered, model.matrix(~ age - 1))), c(expected))
})

test_that("groups and trends that the data have too stay covariates", {
  subject <- rep(1:4, 20)
  grouped <- effects(data.frame(subject, x), data.frame(subject = factor(subject)))
  expect_identical(colnames(grouped), paste0("subject", 2:4))
  expect_identical(
    colnames(effects(data.frame(year = 1931:2010, x), list(year = 1931:2010))), "year"
  )
})

test_that("new rows, a market and a backtest match by key too", {
  dated <- data.frame(date = days, x / 100)
  table <- data.frame(date = days, age)
  fit <- quick_fit(dated, covariates = table)
  expect_identical(
    log_score(fit, dated[5:9, ], covariates = table[shuffled, ]),
    log_score(fit, dated[5:9, ], covariates = age[5:9])
  )
  index <- data.frame(date = days, index = rowMeans(x) / 100 + sin(1:80) / 100)
  stocks <- function(rows) quick_stocks(dated, index[rows, ], covariates = table[rows, ], iter = 20)
  expect_identical(stocks(shuffled), stocks(1:80))
  backtest <- function(rows) {
    backtest_portfolio(
      dated, 50, 15, model = fit_stocks, market = index[rows, ], covariates = table[rows, ],
      seed = 1
    )
  }
  expect_identical(backtest(shuffled), backtest(1:80))
})

test_that("weights and bounds keep their names in any table", {
  fit <- quick_fit(x)
  held <- c(x3 = 0.7, x1 = 0.1, x2 = 0.2)
  tables <- list(
    t(held), cbind(held), data.frame(t(held)), data.frame(date = days[1], t(held)),
    data.frame(ticker = names(held), weight = held), as.table(held)
  )
  if (requireNamespace("xts", quietly = TRUE)) tables <- c(tables, list(xts::xts(t(held), days[1])))
  for (table in tables) {
    expect_identical(portfolio_risk(fit, table), portfolio_risk(fit, held))
    expect_equal(portfolio_weights(fit, upper = table), held[colnames(x)])
    expect_equal(portfolio_weights(fit, previous = table, max_turnover = 0), held[colnames(x)])
  }
})
