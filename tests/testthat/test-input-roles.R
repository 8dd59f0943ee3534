noise <- as.data.frame(toy_data(p = 2))
days <- as.Date("2020-01-01") + 0:39
nodes <- function(...) colnames(coef(quick_fit(data.frame(..., noise))))

test_that("an index whose header and values agree is left out of a fit, with a message", {
  indexes <- list(
    id = 1:40, subject_id = 540:501, userId = rep(1:20, 2), PERMNO = 10001 + 7 * 1:40, obs = 0:39,
    Year = 1981:2020, jahr = 2020:1981, t = 1:40, time = 2000 + 0:39 / 12, Datum = 45001:45040,
    anything = as.numeric(format(days, "%Y%m%d")), european = as.numeric(format(days, "%d%m%Y")),
    trade_date = as.numeric(days), time = 1.7e12 + 6e4 * 1:40
  )
  for (k in seq_along(indexes)) {
    expect_message(
      found <- nodes(indexes[k]), paste0("`", names(indexes)[k], "` only numbers"),
      class = "shrinkgraph_left_out_message"
    )
    expect_identical(found, names(noise))
  }
  expect_message(
    quick_fit(cbind(id = 1:40, toy_data())), "`id`", class = "shrinkgraph_left_out_message"
  )
  expect_named(
    row_weights(suppressMessages(quick_fit(cbind(noise, year = 1981:2020), df = 5)))[1], "1981"
  )
})

test_that("one that only looks like an index is kept, with a warning", {
  doubtful <- list(
    a = 1:40, b = c(21:40, 20:1), c = 45001:45040, d = 1981:2020, e = 1000 + 3 * 1:40,
    year = rep(2001:2010, 4), Month = rep(1:10, 4), f = 1.6e9 + 3600 * 1:40
  )
  for (name in names(doubtful)) {
    expect_warning(
      found <- nodes(doubtful[name]), paste0("`", name, "` may be an index"),
      class = "shrinkgraph_index_warning"
    )
    expect_identical(found[1], name)
  }
})

test_that("a measurement stays a variable without a word", {
  shuffled <- c(40:21, 1:20)
  real <- list(
    age = 21:60, birth_year = 1951:1990, year_of_birth = 1950 + shuffled, time = shuffled^2,
    model_year = 1970 + shuffled %/% 4, index = 2000 + sin(1:40), ID = sin(1:40),
    salary = 45000 + 17 * shuffled, year_to_date = cos(1:40)
  )
  for (name in names(real)) expect_identical(expect_silent(nodes(real[name]))[1], name)
})

test_that("new rows keep the fit's variables and drop its index", {
  frame <- data.frame(id = 1:40, age = c(40:21, 1:20), noise)
  fit <- suppressMessages(quick_fit(frame))
  expected <- log_score(fit, frame[-1])
  expect_equal(unname(expect_silent(log_score(fit, frame))), unname(expected))
  expect_equal(unname(log_score(fit, frame[3, ])), expected[[3]])
})

test_that("SPSS's missing codes are gaps, and Stata's months are dates", {
  skip_if_not_installed("haven")
  codes <- c(rep(c(1, 4, 2, 5, 3, 3), 6), 9, 9, 97, 98)
  item <- haven::labelled_spss(codes, c(no = 1), na_values = 9, na_range = c(97, 99))
  plain <- quick_fit(data.frame(item = replace(codes, 37:40, NA), noise))
  expect_identical(coef(quick_fit(data.frame(item, noise))), coef(plain))

  stata <- data.frame(ym = structure(722:720, format.stata = "%tm"), A = 12:10)
  file <- withr::local_tempfile(fileext = ".dta")
  haven::write_dta(stata, file)
  expect_equal(as_returns(haven::read_dta(file))[, 1], c("2020-02-29" = 0.1, "2020-03-31" = 1 / 11))
})

test_that("codes for missing values draw a warning, and ordinary nines do not", {
  with_code <- function(code) nodes(item = c(rep(code, 4), rep(c(1, 4, 2, 5, 3, 3), 6)))
  for (code in c(9, -9, -1, 98, 99, 999, -999)) {
    expect_warning(
      with_code(code), paste0("code \\(", code, "\\) in column `item`"),
      class = "shrinkgraph_code_warning"
    )
  }
  expect_silent(nodes(item = rep(c(1:9, 5), 4)))
  expect_silent(nodes(item = rep(c(99, 90, 97, 85, 104), 8)))
})

test_that("a file read with the wrong separator is explained, wherever it goes", {
  lines <- c("date;symbol;close", "2024-01-16;A;10,25", "2024-01-17;A;11,5", "2024-01-18;A;12,75")
  tables <- list(
    csv(lines), csv(chartr(";,", "\t.", lines)), read.csv2(text = chartr(";,", ",.", lines))
  )
  for (table in tables) {
    expect_error(as_returns(table), "`sep`", class = "shrinkgraph_table_error")
    expect_error(fit_ggm(table), "`sep`", class = "shrinkgraph_table_error")
    expect_error(backtest_portfolio(table, 3, 1), "`sep`", class = "shrinkgraph_table_error")
  }
})

test_that("variables in rows under dated headers draw a warning", {
  expect_warning(
    quick_fit(`colnames<-`(toy_data(), format(days[1:5]))), "transpose",
    class = "shrinkgraph_shape_warning"
  )
})

test_that("a header alone makes no index", {
  withr::local_seed(1)
  times <- sort(sample(300:900, 40))
  expect_warning(found <- nodes(reaction_time = times), class = "shrinkgraph_index_warning")
  expect_identical(found[1], "reaction_time")
  prices <- with(sp500_daily, data.frame(date, DIA = round(100 * KO), MON = round(300 * KO), PG))
  expect_identical(colnames(expect_silent(as_returns(prices))), c("DIA", "MON", "PG"))
})

test_that("the order of the rows never decides which columns are variables", {
  withr::local_seed(1)
  headers <- c(
    "id", "time", "t", "year", "day", "month", "obs", "index", "number", "X", "date_of_visit",
    "reaction_time", "model_year", "dia", "week", "score", "code"
  )
  values <- list(
    1:40, 5 * 0:39, 1981:2020, sort(sample(300:900, 40)), sort(rnorm(40)), 45001:45040,
    rep(1:10, each = 4), rep(2001:2010, each = 4), 2000 + 0:39 / 12, 1.6e9 + 3600 * 1:40,
    as.numeric(format(days, "%Y%m%d")), 2020 + rep(0:3, each = 12)[1:40] + rep_len(1:12, 40) / 100
  )
  for (header in headers) {
    for (column in values) {
      table <- setNames(data.frame(column, noise), c(header, names(noise)))
      found <- lapply(list(1:40, 40:1, sample(40)), function(rows) {
        is_variable(read_table(table[rows, ], "x"))
      })
      expect_length(unique(found), 1)
    }
  }
})
