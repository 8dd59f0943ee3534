days <- as.Date("2012-08-13") + 0:59
x <- toy_series(60)
diary <- data.frame(id = rep(1:3, each = 20), dayno = rep(1:4, each = 5), beep = 1:5, x)
misordered <- "shrinkgraph_time_order_warning"

# The table of rows and their lags that the chains get, which settles the lagged effects.
lagged_table <- function(x, ...) {
  fit <- started_fit(x, ..., lags = 1, chains = 1, iter = 1)
  model <- core_model(fit)
  unname(cbind(model$data, model$lagged))
}
time_line <- function(x, ...) describe_time(read_only(x, ..., lags = 1)$series)
expected <- lagged_table(x)
by_prompt <- lagged_table(diary, subject = "id", time = c("dayno", "beep"))

test_that("ambiguous dates are settled by the order of the rows, or refused", {
  short <- data.frame(date = format(days[1:19], "%d/%m/%y"), x[1:19, ])
  for (time in list(NULL, "date")) {
    expect_message(found <- lagged_table(short[19:1, ], time = time), "31/08/12.*2012-08-31")
    expect_equal(found, lagged_table(x[1:19, ]))
    error <- expect_error(
      lagged_table(short[c(2, 1, 3:19), ], time = time), "as.Date\\(\\).*`time`",
      class = "shrinkgraph_date_order_error"
    )
    expect_no_match(conditionMessage(error), "date_order")
  }
  # Sorted as text, they would be in order as year, month and day.
  long <- data.frame(date = format(days, "%d/%m/%y"), x)
  expect_error(lagged_table(long[order(long$date), ]), class = "shrinkgraph_date_order_error")
})

test_that("new rows' ambiguous dates are read as going on from the fit's", {
  fit <- lagged_fit(data.frame(date = days, x))
  new <- function(date) data.frame(date, x[1:2, ])
  expect_identical(
    unname(suppressMessages(log_score(fit, new(c("13/10/12", "14/10/12"))))),
    unname(log_score(fit, new(days[60] + 2:3)))
  )
})

test_that("rows that share a date keep their order with a warning, unless it runs backwards", {
  dated <- data.frame(id = diary$id, date = days[diary$dayno], x)
  expect_warning(found <- lagged_table(dated, subject = "id"), "`time`", class = misordered)
  expect_equal(found, lagged_table(x, subject = diary$id))
  expect_error(
    lagged_table(dated[60:1, ], subject = "id"), "oldest first", class = "shrinkgraph_series_error"
  )
  stacked <- data.frame(date = rep(days[1:30], each = 2), x)
  expect_warning(lagged_table(stacked), "`subject`", class = misordered)
})

test_that("levels that are named finest first draw a warning", {
  swapped <- function(x, time) {
    expect_warning(lagged_table(x, subject = "id", time = time), class = misordered)
  }
  swapped(setNames(diary, c("id", "u", "v", letters[1:4])), c("v", "u"))
  swapped(diary[withr::with_seed(1, sample(60)), ], c("beep", "dayno"))
})

test_that("dates on all seven weekdays count days, and trading days follow each other", {
  kept <- -c(4, 5, 20, 33)
  counted <- lagged_table(x[kept, ], time = (1:60)[kept])
  evenings <- as.POSIXct(paste(days, "21:30"), tz = "America/New_York") + 3000 * sin(1:60)
  for (time in list(days, evenings, round(as.numeric(evenings)), as.POSIXlt(days))) {
    expect_equal(lagged_table(x[kept, ], time = time[kept]), counted)
  }
  expect_identical(
    time_line(data.frame(when = days, x)[kept, ]),
    "in the order of column `when`; a step is a day; 4 steps skipped; 1 unbroken run"
  )
  trading <- sp500_daily$date[1:60]
  for (time in list(trading, 86400 * as.numeric(trading), 8.64e7 * as.numeric(trading))) {
    expect_equal(lagged_table(x, time = time), expected)
  }
  expect_match(time_line(x, time = trading), "a step is one row, mostly a day; 0 steps skipped")
})

test_that("print() says what ordered the rows, the step, and how many were skipped", {
  expect_match(time_line(x), "order of the table; a step is one row; 0 steps")
  fit <- short_fit(diary[-c(2, 3), ], subject = "id", time = c("dayno", "beep"))
  expect_match(
    gsub("\\s+", " ", capture_output(print(fit))),
    "Time: in the order of `dayno`, then `beep`; a step is 1; 2 steps skipped; 12 unbroken runs"
  )
  expect_match(time_line(x, time = c(1:30, 101:130)), "70 steps skipped; 2 unbroken runs")
})

test_that("Unix times, numbered labels and any number of levels work", {
  stamp <- 1327921571 + 86400 * diary$dayno + 7200 * diary$beep + (1:60)^2 %% 997
  expect_equal(
    lagged_table(x, subject = diary$id, time = stamp), lagged_table(x, subject = diary$id)
  )
  for (labels in list(paste0("day", 1:60), ordered(paste("Week", 1:60)))) {
    expect_equal(lagged_table(x[60:1, ], time = labels[60:1]), expected)
  }
  levels <- cbind(diary, burst = c("first", "second")[1 + (diary$dayno > 2)])
  expect_message(
    found <- lagged_table(levels[60:1, ], subject = "id", time = c("burst", "dayno", "beep")),
    "first < second", class = "shrinkgraph_order_message"
  )
  expect_equal(found, by_prompt)
  fit <- suppressMessages(short_fit(levels, subject = "id", time = c("burst", "dayno", "beep")))
  expect_true(all(is.finite(suppressMessages(log_score(fit, levels[1:15, ])))))
})

test_that("empty and identical twins are dropped with a message, and others are named", {
  read <- function(twin) lagged_table(rbind(diary, twin), subject = "id", time = c("dayno", "beep"))
  for (twin in list(diary[29, ], replace(diary[29, ], 4:7, NA))) {
    expect_message(found <- read(twin), "1 row.*: 61", class = "shrinkgraph_empty_message")
    expect_equal(found, by_prompt)
  }
  expect_error(
    read(replace(diary[29:30, ], 4:7, 1)), "Row 61 .* row 29, in subject `2`; there are 2",
    class = "shrinkgraph_series_error"
  )
  dated <- data.frame(date = days, x)
  expect_equal(suppressMessages(lagged_table(dated[c(1:60, 7), ])), expected)
})

test_that("a time that is empty, misspelt or unreadable is named, and so is a long table", {
  refused <- function(kind, text, x, time = NULL) {
    expect_error(lagged_table(x, time = time), text, class = paste0("shrinkgraph_", kind, "_error"))
  }
  refused("series", "`beep` is empty", transform(diary, beep = NA)[1:20, -1], c("dayno", "beep"))
  refused("name", "`Day`, `Beep` are not", diary, c("Day", "Beep"))
  refused("date", "as.Date", x, paste(1:60, "janvier", 2020:2079))
  long <- data.frame(date = days, market = rep(c("x", "y"), each = 60), value = c(x[, 1:2]))
  refused("table", "make it wide", long)
})

test_that("what looks like a time and is not used never passes in silence", {
  expect_warning(
    read_only(diary, subject = "id"), "`dayno`, `beep`", class = "shrinkgraph_index_warning"
  )
  unnamed <- data.frame(id = rep(1:8, each = 30), u = rep(1:5, each = 6), v = 1:6, toy_data(240))
  expect_warning(
    read_only(unnamed, subject = "id"), "`u`, `v`", class = "shrinkgraph_index_warning"
  )
  dated <- data.frame(sent = days, x)
  expect_message(lagged_table(dated, time = 1:60), "`sent`", class = "shrinkgraph_reading_message")
  expect_warning(lagged_table(dated, time = 60:1), "`sent`", class = misordered)
  expect_warning(lagged_table(data.frame(x)[60:1, ]), "row names", class = misordered)
  expect_silent(lagged_table(data.frame(x)[-5, ]))
  expect_silent(lagged_table(dated[60:1, ]))
})

test_that("no spelling of time and no order of the rows gives other effects in silence", {
  skip_on_cran()
  spellings <- list(
    identity, function(k) 2.5 * k + sin(k), function(k) 1950 + k, function(k) days[k],
    function(k) format(days[k], "%d/%m/%y"), function(k) format(days[k], "%m/%d/%Y"),
    function(k) format(days[k], "%y%m%d"), function(k) format(days[k], "%d %b %Y"),
    function(k) sprintf("%02d janv. %d", k %% 28 + 1, 1950 + k), function(k) paste0("day", k),
    function(k) factor(paste("wave", k)), function(k) 1.3e9 + 4000 * k + k^2 %% 997,
    function(k) as.POSIXct(days[1]) + 3600 * k,
    function(k) sprintf("%02d:%02d", k %/% 4, k %% 4 * 15)
  )
  orders <- list(
    seq_len, function(n) n:1, sample, function(n) order(rep_len(1:20, n), decreasing = TRUE)
  )
  withr::local_seed(1)
  verdicts <- replicate(400, {
    levels <- sample(3, 1) - 1 # none, subjects, or subjects and bursts
    id <- if (levels > 0) diary$id else rep(1, 60)
    burst <- rep(1:2, each = 10, length.out = 60)
    table <- data.frame(sample(spellings, 1)[[1]](ave(id, id, FUN = seq_along)), x, id, burst)
    header <- names(table)[1] <- sample(c("date", "time", "t", "day", "when"), 1)
    named <- levels == 2 || runif(1) < 0.5
    given <- list(
      subject = if (levels > 0) "id", time = if (named) c(if (levels == 2) "burst", header)
    )
    truth <- lagged_table(
      x, subject = if (levels > 0) id, time = cbind(burst * (levels == 2), 1:60)
    )
    table <- `rownames<-`(table[sample(orders, 1)[[1]](60), seq_len(5 + levels)], NULL)
    found <- outcome_of(do.call(lagged_table, c(list(table), given)))
    same <- isTRUE(all.equal(found$value, truth))
    # A time that stays a variable makes another table, whose own rows must be in order.
    kept <- NCOL(found$value) == 10 && !is.unsorted(
      match(table$a, x[, "a"])[order(table$id %||% 1:60)]
    )
    if (found$alarmed) "said" else if (same || kept) "same" else paste(
      header, table[1, 1], levels, named
    )
  })
  expect_identical(setdiff(verdicts, c("said", "same")), character())
  expect_gt(mean(verdicts == "same"), 0.5)
})

test_that("too many lags, a horizon or permutations beyond the limits are refused", {
  expect_error(
    fit_ggm(toy_data(300, 100), lags = 252), "limit of 5,000", class = "shrinkgraph_width_error"
  )
  fit <- lagged_fit(x)
  refused <- function(code, limit) expect_error(code, limit, class = "shrinkgraph_argument_error")
  refused(connectedness(fit, horizon = 2e9), "10,000")
  refused(predict(fit, horizon = 1e9), "10,000")
  refused(rolling_connectedness(x, 50, horizon = 1e5), "10,000")
  refused(risk_model(quick_fit(x), horizon = 1e9), "100,000")
  refused(compare_groups(x, rep(1:2, 30), permutations = 2e9), "1,000,000")
})
