diary <- data.frame(id = rep(1:6, each = 20), day = 1:20, toy_series(120))
extra <- data.frame(diary[1:2], w = sin(1:120))
shuffled <- withr::with_seed(1, sample(120))

test_that("columns named in `subject` and `time` stay keys of a join", {
  joined <- function(covariates) {
    data <- read_only(diary, subject = "id", time = "day", lags = 1, covariates = covariates)
    c(data$covariates$table)
  }
  for (rows in list(1:120, shuffled)) {
    expect_message(found <- joined(`rownames<-`(extra[rows, ], NULL)), "`day`")
    expect_identical(found, c(extra["w"]))
  }
  by_day <- suppressMessages(joined(data.frame(day = 20:1, rain = cos(20:1))))
  expect_identical(by_day, list(rain = cos(diary$day)))
  # A time that does not tell the rows apart is a trend.
  expect_identical(joined(extra[-1]), c(extra[-1]))
  expect_error(joined(extra[shuffled, -1]), class = "shrinkgraph_join_error")
})

test_that("they are keys of new rows, and of a table of groups", {
  fit <- suppressMessages(short_fit(diary, subject = "id", time = "day", covariates = extra))
  expect_identical(
    suppressMessages(log_score(fit, diary[1:30, ], covariates = extra[shuffled, ])),
    log_score(fit, cbind(diary, extra["w"])[1:30, ])
  )
  arms <- data.frame(id = 6:1, arm = c("x", "y"))
  found <- read_grouped_rows(diary[-2], arms, list(subject = "id"))
  expect_identical(found$group, factor(rep(c("y", "x"), each = 20, times = 3)))
})

test_that("ids are compared by value, whatever their storage", {
  x <- toy_series(120)
  subjects <- function(ids) levels(read_only(x, subject = ids)$series$subject)
  long <- paste0("202401010000000", 1:6)
  expect_identical(subjects(2024010100000000 + diary$id), long)
  expect_identical(
    subjects(ifelse(diary$day > 9, diary$id, paste0("0", diary$id))), paste0("0", 1:6)
  )
  longer <- data.frame(id = paste0("9", long[diary$id], "1", diary$id), x)
  expect_identical(nlevels(read_only(longer, subject = "id")$series$subject), 6L)
  expect_warning(subjects(1e18 + 1000 * diary$id), "digits", class = "shrinkgraph_spelling_warning")

  fit <- short_fit(x, subject = 100000L * diary$id)
  score <- function(id) log_score(fit, x[1:2, ], subject = id)
  for (id in list(1e5, "1e+05", "0100000", factor(1e5))) expect_identical(score(id), score(100000L))
  expect_false(identical(score(7), score(1e5)))
  expect_identical(predict(fit, subject = 2e5), predict(fit, subject = "200000"))

  keyed <- data.frame(id = 2024010100000000 + 1:120, x)
  other <- data.frame(id = sprintf("%.0f", keyed$id), w = extra$w)[shuffled, ]
  expect_identical(
    suppressMessages(read_only(keyed, covariates = other))$covariates$table$w, extra$w
  )
})

test_that("ids that are nearly alike draw a warning, in a fit and in new rows", {
  x <- toy_series(120)
  ids <- rep(c("ab", "cd"), each = 60)
  spelling <- "shrinkgraph_spelling_warning"
  expect_warning(
    read_only(x, subject = replace(ids, 1:2, c("ab ", "AB"))), "`AB`", class = spelling
  )
  expect_warning(log_score(short_fit(x, subject = ids), x[1, ], subject = "CD"), class = spelling)
})
