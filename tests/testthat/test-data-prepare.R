test_that("every kind of table gives the same fit and keeps its names", {
  x <- toy_data()
  colnames(x) <- c("BRK.B", "a b", "1st", "stop('x')", "caf\u00e9 %s")
  dates <- as.Date("2020-01-01") + 1:40
  frame <- data.frame(x, check.names = FALSE)
  expected <- coef(quick_fit(x))
  expect_identical(dimnames(expected), list(colnames(x), colnames(x)))

  for (package in c("tibble", "data.table", "xts")) skip_if_not_installed(package)
  tables <- list(
    frame, ts(x, start = 2000, frequency = 12), tibble::as_tibble(cbind(when = dates, frame)),
    data.table::as.data.table(cbind(frame, Date = format(dates))), zoo::zoo(x, dates),
    xts::xts(x, dates), cbind(firm = paste0("r", 1:40), frame),
    cbind(date = as.integer(format(dates, "%Y%m%d")), frame)
  )
  for (table in tables) expect_identical(coef(quick_fit(table)), expected)
  expect_message(
    counted <- quick_fit(cbind(X = 1:40, date = dates, frame)), "`X` only numbers",
    class = "shrinkgraph_left_out_message"
  )
  expect_identical(coef(counted), expected)
  expect_warning(
    kept <- quick_fit(unname(cbind(1:40, x))), "`V1` may be an index",
    class = "shrinkgraph_index_warning"
  )
  expect_identical(ncol(coef(kept)), 6L)
  expect_named(row_weights(quick_fit(cbind(when = dates, frame), df = 5)), format(dates))
})

test_that("awkward but valid data fit", {
  withr::local_seed(1)
  x <- toy_data()
  awkward <- list(
    toy_data(5, 20), toy_data(8, 8), toy_data(3, 2), matrix(rpois(200, 3), 40),
    x * (runif(200) < 0.15)
  )
  for (data in awkward) {
    for (sampler in c("coordinate", "hrs", "bgs")) {
      expect_sound(expect_silent(quick_fit(data, sampler = sampler)))
    }
  }
  for (sampler in c("coordinate", "hrs", "bgs")) {
    expect_warning(
      fit <- quick_fit(cbind(x, sum = x[, 1] + x[, 2]), sampler = sampler), "`sum`",
      class = "shrinkgraph_shape_warning"
    )
    expect_sound(fit)
  }
})

test_that("results are in the data's own units, also when those differ by 1e14", {
  x <- with_gaps(toy_data())
  units <- c(1e-7, 1, 1e7, 3, 1e3)
  plain <- quick_fit(x, init = diag(5))
  mixed <- quick_fit(t(t(x) * units + units), init = diag(1 / units^2))
  expect_equal(coef(mixed) * tcrossprod(units), coef(plain))
  expect_equal(covariance_matrix(mixed) / tcrossprod(units), covariance_matrix(plain))
  expect_equal(predict(mixed), t(t(predict(plain)) * units + units))
  expect_sound(quick_fit(t(t(toy_data()) * units), scale = FALSE))
})

test_that("duplicate columns fit, with a warning that names them", {
  x <- toy_data()
  expect_warning(
    fit <- quick_fit(cbind(x, twin = x[, 2])), "`x2` and `twin`",
    class = "shrinkgraph_duplicate_warning"
  )
  expect_setequal(unlist(edge_table(fit)[1, 1:2]), c("x2", "twin"))
  colnames(x)[2] <- "x1"
  expect_warning(
    quick_fit(x), "repeats the column names `x1`", class = "shrinkgraph_duplicate_warning"
  )
})

test_that("bad columns are named, with a remedy", {
  frame <- as.data.frame(toy_data())
  with_column <- function(values) quick_fit(cbind(frame, bad = values))
  expect_error(with_column(c("a", "b")), "`bad`.*text.*Remove", class = "shrinkgraph_column_error")
  expect_error(
    with_column(paste0(1:40, ",5")), "`bad`.*decimal comma.*dec =",
    class = "shrinkgraph_column_error"
  )
  expect_error(
    with_column(paste0(1:40, "%")), "`bad`.*percent sign", class = "shrinkgraph_column_error"
  )
  expect_error(with_column(factor(1:40)), "`bad`.*as.numeric", class = "shrinkgraph_column_error")
  expect_error(with_column(c(1:39, "oops")), "`bad`.*\"oops\"", class = "shrinkgraph_column_error")
  expect_error(with_column(c(TRUE, FALSE)), "`bad`.*logical", class = "shrinkgraph_column_error")
  expect_error(with_column(I(as.list(1:40))), "list.*`bad`", class = "shrinkgraph_table_error")
  expect_error(with_column(7), "constant in column `bad`", class = "shrinkgraph_column_error")
  expect_error(
    with_column(c(0.3, 0.1 + 0.2)), "constant in column `bad`", class = "shrinkgraph_column_error"
  )
  expect_error(
    with_column(c(-Inf, 1:39)), "Inf in column `bad`", class = "shrinkgraph_column_error"
  )
  expect_error(
    with_column(c(1, 2, rep(NA, 38))), "too few values in column `bad`",
    class = "shrinkgraph_column_error"
  )
  expect_error(
    with_column(NA), "too few values in column `bad`", class = "shrinkgraph_column_error"
  )
  expect_error(with_column(1e200 * sin(1:40)), "`bad`.*units", class = "shrinkgraph_units_error")
  expect_error(
    quick_fit(cbind(first = paste0(1:40, ",5"), frame)), "`first`.*decimal comma",
    class = "shrinkgraph_column_error"
  )
})

test_that("bad shapes are explained", {
  x <- toy_data()
  expect_error(quick_fit(x[1:2, ]), "2 rows.*at least 3", class = "shrinkgraph_table_error")
  expect_error(quick_fit(x[0, ]), "0 rows", class = "shrinkgraph_table_error")
  expect_error(quick_fit(x[, 1]), "at least 2 columns", class = "shrinkgraph_table_error")
  expect_error(quick_fit(list(1, 2)), "must be a matrix", class = "shrinkgraph_argument_error")
  expect_error(quick_fit(NULL), "must be a matrix", class = "shrinkgraph_argument_error")
  expect_error(quick_fit(cov(x)), "fit_ggm_cov", class = "shrinkgraph_table_error")
  expect_error(
    quick_fit(as.data.frame(cor(x[, 1:2]))), "fit_ggm_cov", class = "shrinkgraph_table_error"
  )
})

test_that("very wide data are refused, until the option allows them", {
  expect_error(
    quick_fit(matrix(0, 3, 5001)), "5,001 columns.*shrinkgraph.max_columns",
    class = "shrinkgraph_width_error"
  )
  withr::local_options(shrinkgraph.max_columns = 4)
  expect_error(quick_fit(toy_data()), "limit of 4", class = "shrinkgraph_width_error")
  expect_sound(quick_fit(data.frame(date = as.Date("2020-01-01") + 1:40, toy_data(p = 4))))
})

test_that("an empty row is dropped with a message", {
  x <- toy_data()
  expect_message(
    fit <- quick_fit(rbind(x[1:6, ], NA, x[7:40, ])), "1 empty row: 7",
    class = "shrinkgraph_empty_message"
  )
  expect_identical(coef(fit), coef(quick_fit(x)))
})

test_that("prices and missing-value codes draw a warning", {
  expect_warning(
    expect_warning(quick_fit(sp500_prices[1:5]), "as_returns", class = "shrinkgraph_shape_warning"),
    class = "shrinkgraph_dependence_warning"
  )
  expect_warning(
    quick_fit(replace(toy_data(), 45, -99.99)), "-99.99.*`x2`", class = "shrinkgraph_code_warning"
  )
  expect_silent(quick_fit(toy_data() + 100))
  expect_silent(quick_fit(replace(100 * toy_data(), 45, -99)))
})

test_that("bad arguments are named", {
  x <- toy_data()
  bad <- list(
    chains = 0, warmup = -1, iter = 2.5, center = NA, scale = "yes", df = 2, seed = "a", cores = 0,
    max_draws_mb = -1, progress = NULL, checkpoint = 1, prior = prior_lasso, sampler = "gibbs",
    init = diag(4), init = matrix(1, 5, 5), init = matrix(1:25, 5)
  )
  for (k in seq_along(bad)) {
    kind <- if (k > length(bad) - 2) "shrinkgraph_matrix_error" else "shrinkgraph_argument_error"
    expect_error(
      do.call(fit_ggm, c(list(x), bad[k])), paste0("`", names(bad)[k], "` must"), class = kind
    )
  }
  expect_error(
    fit_ggm(x, itre = 10), "`itre`. Did you mean `iter`", class = "shrinkgraph_argument_error"
  )
  expect_error(
    fit_ggm_cov(cov(x), 40, chians = 1), "Did you mean `chains`",
    class = "shrinkgraph_argument_error"
  )
})

test_that("a state beyond double precision stops with a remedy", {
  expect_error(
    quick_fit(toy_data(), init = 1e-200 * diag(5)), "ill-conditioned.*milder `init`",
    class = "shrinkgraph_precision_error"
  )
})

test_that("fit_ggm_cov() matches fit_ggm(), and refuses what is not a covariance", {
  x <- toy_data(n = 6, p = 9)
  from_cov <- function(cov, ...) {
    unchecked(fit_ggm_cov(cov, 6, chains = 2, warmup = 50, iter = 100, seed = 1, ...))
  }
  expect_equal(coef(from_cov(cov(x))), coef(quick_fit(x)))
  expect_equal(edge_table(from_cov(cor(x))), edge_table(quick_fit(x)))
  expect_equal(coef(from_cov(crossprod(x) / 6, center = FALSE)), coef(quick_fit(x, center = FALSE)))
  expect_equal(log_score(from_cov(cov(x), means = colMeans(x)), x), log_score(quick_fit(x), x))

  expect_error(
    from_cov(replace(cov(x), 2, 9)), "`cov` must be symmetric", class = "shrinkgraph_matrix_error"
  )
  expect_error(
    from_cov(matrix(c(1, 2, 2, 1), 2)), "`cov`.*indefinite", class = "shrinkgraph_matrix_error"
  )
  expect_error(from_cov(replace(cov(x), 1, NA)), "NA.*`x1`", class = "shrinkgraph_matrix_error")
  expect_error(from_cov(diag(c(1, 0))), "`V2`", class = "shrinkgraph_matrix_error")
  expect_error(from_cov(x), "`cov` must be a square", class = "shrinkgraph_argument_error")
  expect_error(
    from_cov(cov(x), df = 5), "`df`.*fit_ggm\\(\\)", class = "shrinkgraph_combination_error"
  )
  expect_error(fit_ggm_cov(cov(x)), "`n` is missing", class = "shrinkgraph_argument_error")
})

test_that("`init` may be as asymmetric as solve() leaves it", {
  x <- toy_data(n = 100, p = 30)
  x <- x[, 1:3] %*% matrix(sin((1:90)^2), 3) + 1e-4 * x
  init <- solve(cov(x))
  expect_error(check_symmetric(init, "init"), "symmetric", class = "shrinkgraph_matrix_error")
  start <- function(init) suppressWarnings(quick_fit(x, init = init), "shrinkgraph_shape_warning")
  expect_message(fit <- start(init), class = "shrinkgraph_init_message")
  expect_sound(fit)
  expect_error(
    start(replace(diag(30), 2, 1e-6)), "`init` must be symmetric",
    class = "shrinkgraph_matrix_error"
  )
})
