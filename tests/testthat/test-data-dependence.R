dependent <- "shrinkgraph_dependence_warning"

test_that("serial dependence is noticed, with the rows' worth by Bartlett's formula", {
  x <- toy_series(2000, diag(0.8, 4))
  said <- expect_warning(read_only(x), "`lags`", class = dependent)
  worth <- as.numeric(sub(".*about ([0-9]+) independent.*", "\\1", conditionMessage(said)))
  expect_between(worth / (2000 * (1 - 0.8^2) / (1 + 0.8^2)), 0.75, 1.33)
  expect_silent(read_only(x, lags = 1))

  order <- withr::with_seed(1, sample(2000))
  expect_warning(read_only(x[order, ], time = order), class = dependent)
})

test_that("repeated ids are noticed in any order, and persistence within them after that", {
  x <- toy_diary(effects = diag(0, 4))[-(2:3)]
  shuffled <- x[withr::with_seed(1, sample(nrow(x))), ]
  expect_warning(suppressMessages(read_only(shuffled)), "`id`.*`subject`", class = dependent)
  expect_silent(read_only(x, subject = "id"))
  x <- toy_diary(effects = diag(0.8, 4))[-(2:3)]
  expect_warning(read_only(x, subject = "id"), "`lags` too", class = dependent)
})

test_that("ids that repeat without effect draw a message, and no warning", {
  x <- data.frame(id = rep(paste0("p", 1:20), 10), toy_data(200))
  expect_message(
    suppressMessages(read_only(x), classes = "shrinkgraph_left_out_message"),
    class = "shrinkgraph_dependence_message"
  )
})

test_that("independent rows, sorted rows and daily returns are silent", {
  for (seed in 1:40) expect_silent(read_only(toy_data(50 + 5 * seed, 2 + seed %% 8, seed)))
  x <- toy_data(300)
  expect_silent(read_only(x[order(x[, 2]), ]))
  expect_silent(read_only(as_returns(sp500_daily[c(1, 10:30)])))
})

test_that("a test of groups warns too, but not of the groups' own means", {
  x <- toy_diary()[-(2:3)]
  groups <- rep(1:2, each = 200)
  expect_warning(
    suppressMessages(read_grouped_rows(x, groups, list())), "`paired`", class = dependent
  )
  expect_silent(read_grouped_rows(toy_data(400) + 3 * groups, groups, list()))
})
