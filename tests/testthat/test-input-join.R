withr::local_seed(1)
age <- 40 + rnorm(80)
x <- toy_data(80, 3) + age - 40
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
  expect_message(
    quick_fit(data.frame(date = months + 25, x), covariates = monthly),
    class = "shrinkgraph_join_message"
  )
  skip_if_not_installed("xts")
  longer <- xts::xts(cbind(age = c(0, age)), c(days[1] - 7, days))
  expect_identical(effects(xts::xts(x, days), longer), expected)
})

test_that("position is never taken silently where there are keys", {
  fit <- function(x, ...) quick_fit(x, covariates = data.frame(..., age))
  ids <- data.frame(id = paste0("p", 1:80), x)
  expect_error(
    fit(ids, id = paste0("p", 2:81)), "no row for p1\\.", class = "shrinkgraph_join_error"
  )
  expect_error(
    fit(ids, id = paste0("p", c(2, 2:80)), other = 1:80 %% 2), "more than one row for .p2",
    class = "shrinkgraph_join_error"
  )
  expect_warning(suppressMessages(fit(ids, date = days)), class = "shrinkgraph_position_warning")
  expect_match(capture_messages(fit(x, id = 101:180)), "matched by position", all = FALSE)
  expect_silent(fit(ids))
  numbered <- data.frame(id = shuffled, x)
  expect_warning(
    found <- effects(numbered, model.matrix(~ age - 1)), class = "shrinkgraph_position_warning"
  )
  expect_equal(c(found), c(expected))
  expect_warning(
    quick_fit(x, covariates = data.frame(age)[shuffled, , drop = FALSE]),
    class = "shrinkgraph_position_warning"
  )
  expect_warning(
    quick_fit(numbered[-1][shuffled, ], covariates = age), class = "shrinkgraph_position_warning"
  )
  expect_silent(quick_fit(mtcars[c("mpg", "hp", "qsec")], covariates = mtcars$wt))
  lagged <- data.frame(x, age)
  expect_silent(quick_fit(lagged[-1, 1:3], covariates = lagged[-80, 4, drop = FALSE]))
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

test_that("row names meet row names, whether they are numbers or text", {
  for (ids in list(1:80, 1001:1080, 7 * shuffled, paste0("p", 1:80))) {
    covariates <- matrix(age, dimnames = list(ids, "age"))[shuffled, , drop = FALSE]
    expect_identical(effects(`rownames<-`(x, ids), covariates), expected)
  }
  reread <- function(...) read.csv(text = capture.output(write.csv(...)), row.names = 1)
  by_id <- data.frame(age, row.names = 1001:1080)[shuffled, , drop = FALSE]
  table <- reread(data.frame(x, row.names = 1001:1080))
  expect_equal(effects(table, reread(by_id)), expected)
  expect_error(
    effects(table, by_id[-1, , drop = FALSE]), "no row for", class = "shrinkgraph_join_error"
  )

  # Left over from sorting, they are not the ids that they happen to equal.
  sorted <- data.frame(id = shuffled, age, x)[order(shuffled), ]
  expect_equal(effects(as.matrix(sorted[3:5]), sorted[1:2]), expected, tolerance = 0.03)
})

test_that("instants meet instants, and a period the same period", {
  hours <- as.POSIXct("2020-01-06", "UTC") + 3600 * 1:100
  elsewhere <- data.frame(time = `attr<-`(hours, "tzone", "EST"), age = c(1:10, age, 1:10))
  timed <- data.frame(time = hours[11:90], x)
  expect_identical(effects(timed, elsewhere), expected)
  elsewhere$time <- format(elsewhere$time, "%FT%T%z")
  expect_identical(effects(timed, elsewhere), expected)
  elsewhere$time <- substr(elsewhere$time, 1, 19)
  expect_warning(effects(timed, elsewhere), "time zone", class = "shrinkgraph_join_warning")

  monthly <- as_returns(sp500_daily[c("date", "KO", "PG", "XOM")], "month")
  dates <- as.POSIXlt(rownames(monthly))
  level <- sin(1:59)
  spellings <- list(
    list(month = as.integer(format(dates, "%Y%m"))), list(date = format(dates, "%Y-%m-01")),
    list(year = dates$year + 1900, month = dates$mon + 1)
  )
  for (key in spellings) {
    fit <- suppressMessages(quick_fit(monthly, covariates = data.frame(key, level)[59:1, ]))
    expect_identical(fit$data$covariates$table$level, level)
  }
})

test_that("returns at another step are refused, and covariates at a finer one draw a warning", {
  prices <- sp500_daily[c("date", "SP500", "KO", "PG", "XOM")]
  market <- function(period) as_returns(prices, period)[, 1, drop = FALSE]
  monthly <- as_returns(prices, "month")[, -1]
  expect_error(quick_stocks(monthly, market("day")), class = "shrinkgraph_step_error")
  expect_error(
    quick_stocks(as_returns(prices)[, -1], market("month")), class = "shrinkgraph_step_error"
  )
  expect_error(
    backtest_portfolio(monthly, 36, 12, model = fit_stocks, market = market("day")),
    class = "shrinkgraph_step_error"
  )
  expect_warning(
    quick_stocks(monthly, covariates = market("day")), class = "shrinkgraph_step_warning"
  )
})

test_that("`covariates` may name columns, wherever they are taken", {
  table <- data.frame(date = days, x / 100, age, arm = c("a", "b"))
  fit <- quick_fit(table, covariates = c("age", "arm"))
  expect_identical(fit, quick_fit(table[1:4], covariates = table[5:6]))
  expect_identical(log_score(fit, table), log_score(fit, table[1:4], covariates = table[5:6]))
  expect_identical(
    quick_stocks(table[-6], covariates = "age"), quick_stocks(table[1:4], covariates = table[5])
  )
  compare <- function(...) unchecked(compare_groups(..., iter = 50, permutations = 19, seed = 1))
  expect_identical(
    compare(table, "arm", covariates = "age"), compare(table[1:4], table$arm, covariates = table[5])
  )
  backtest <- function(...) backtest_portfolio(..., window = 50, step = 15, seed = 1)$weights
  expect_identical(
    backtest(table[-6], covariates = "age"), backtest(table[1:4], covariates = table[5])
  )
  expect_error(
    quick_fit(table, covariates = c("arm", "aeg")), "Did you mean `age`",
    class = "shrinkgraph_name_error"
  )
})

test_that("no shuffle and no time zone changes a result in silence", {
  for (package in c("tibble", "data.table", "xts")) skip_if_not_installed(package)
  withr::local_seed(1)
  hours <- as.POSIXct("2020-01-06", "UTC") + 3600 * 1:40
  keys <- list(
    id = 1:40, id = 1001:1040, id = sample(9999, 40), name = paste0("p", 1:40),
    name = state.name[1:40], year = 1981:2020, date = days[1] + 1:40, date = format(days[1:40]),
    time = hours, time = hours + 86400 * 1:40, time = as.POSIXct(format(days[1] + 1:40), "UTC")
  )
  # The key is a column, the row names or the index, whichever the kind of table allows.
  makers <- list(
    matrix = function(key, values) `rownames<-`(values, as.character(key[[1]])),
    named = function(key, values) data.frame(values, row.names = as.character(key[[1]])),
    frame = data.frame, tibble = function(...) tibble::as_tibble(data.frame(...)),
    table = function(...) data.table::as.data.table(data.frame(...)),
    xts = function(key, values) {
      if (is_time(key[[1]])) xts::xts(values, key[[1]]) else data.frame(values, key)
    }
  )
  # Both tables have the column `u`, so a join is right if it pairs equal values.
  outcome <- function(table, other) {
    heard <- FALSE
    rows <- tryCatch(
      withCallingHandlers(
        suppressMessages(read_rows(read_table(table, "x"), list(covariates = other))$data),
        shrinkgraph_warning = function(w) {
          heard <<- TRUE
          invokeRestart("muffleWarning")
        }
      ),
      shrinkgraph_error = function(e) NULL
    )
    if (is.null(rows) || heard) return("said")
    right <- identical(rows$names, c("u", "v")) && all(rows$values[, 1] == rows$covariates$table$u)
    if (right) "right" else "silent"
  }
  values <- cbind(u = rnorm(40), v = rnorm(40))
  outcomes <- replicate(400, {
    key <- sample(keys, 1)
    tables <- lapply(list(1:2, 1), function(columns) {
      rows <- if (runif(1) < 0.5) sample(40) else 1:40
      key[[1]] <- key[[1]][rows]
      make <- sample(makers, 1)
      if (inherits(key[[1]], "POSIXt") && !names(make) %in% c("matrix", "named")) {
        attr(key[[1]], "tzone") <- sample(c("UTC", "America/New_York", "Asia/Tokyo"), 1)
      }
      make[[1]](key, values[rows, columns, drop = FALSE])
    })
    outcome(tables[[1]], tables[[2]])
  })
  expect_false("silent" %in% outcomes)
  expect_gt(mean(outcomes == "right"), 0.85)

  # Where only one table has the key, shuffling that one is heard.
  for (k in seq_along(keys)) {
    for (make in makers[names(makers) != "xts"]) {
      rows <- sample(40)
      key <- lapply(keys[k], `[`, rows)
      expect_identical(outcome(make(key, values[rows, ]), values[, 1, drop = FALSE]), "said")
      expect_identical(outcome(values, make(key, values[rows, 1, drop = FALSE])), "said")
    }
  }
})
