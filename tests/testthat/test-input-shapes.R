items <- apply(toy_data(200, 8), 2, findInterval, c(-Inf, -1.2, -0.4, 0.4, 1.2))
prepare <- function(x) started_fit(x, chains = 1, iter = 1)$data

test_that("a total or a mean is named, wherever it stands and whatever it covers", {
  expect_warning(
    prepare(cbind(items, total = rowSums(items))), "`total` of `x` is the sum",
    class = "shrinkgraph_shape_warning"
  )
  expect_warning(
    prepare(cbind(m = round(rowMeans(items), 1), items)), "`m` of `x` is the mean",
    class = "shrinkgraph_shape_warning"
  )
  expect_warning(
    prepare(cbind(odd = rowSums(items[, c(1, 3, 6)]), items)), "`odd`.* `x1`, `x3`, `x6`",
    class = "shrinkgraph_shape_warning"
  )
  expect_warning(
    prepare(cbind(items, m = round(rowMeans(items[, 2:5]), 2))), "`m`.*mean of `x2`",
    class = "shrinkgraph_shape_warning"
  )
  expect_warning(
    prepare(cbind(items, keyed = items[, 1:4] %*% c(1, 1, -1, 1) + 6)), "`V9`.*sum",
    class = "shrinkgraph_shape_warning"
  )
  scales <- cbind(items, a = rowSums(items[, 1:4]), b = rowSums(items[, 5:8]))
  expect_match(capture_warnings(prepare(scales)), "`[ab]` of `x` is the sum")
  gappy <- replace(items, seq(1, 1600, by = 7), NA)
  expect_warning(
    prepare(cbind(gappy, m = rowMeans(gappy, na.rm = TRUE))), "`m`.*mean",
    class = "shrinkgraph_shape_warning"
  )
  wide <- toy_data(30, 200)
  expect_warning(
    prepare(cbind(wide, total = rowSums(wide))), "`total`", class = "shrinkgraph_shape_warning"
  )
})

test_that("shares that add up to a constant are named", {
  shares <- proportions(items, 1)
  expect_warning(prepare(shares), "sum to 1\\.", class = "shrinkgraph_shape_warning")
  expect_warning(
    prepare(round(100 * shares, 1)), "sum to 100\\.", class = "shrinkgraph_shape_warning"
  )
  expect_warning(
    prepare(cbind(shares, other = sin(1:200))), "`x5` and 3 more sum to 1\\.",
    class = "shrinkgraph_shape_warning"
  )
})

test_that("a row of totals or means is named", {
  expect_warning(
    prepare(rbind(items, Total = colSums(items))), "last row `Total`.*totals",
    class = "shrinkgraph_shape_warning"
  )
  expect_warning(
    prepare(rbind(items, round(colMeans(items), 2))), "last row `201`.*means",
    class = "shrinkgraph_shape_warning"
  )
  expect_warning(
    prepare(rbind(colSums(items), items)), "row `1`.*totals", class = "shrinkgraph_shape_warning"
  )
  expect_warning(
    prepare(rbind(items, colSums(items), colMeans(items))), "row `201`.*totals",
    class = "shrinkgraph_shape_warning"
  )

  export <- data.frame(id = c(1:200, "Total"), rbind(items, colSums(items)))
  expect_error(prepare(export), "row of totals", class = "shrinkgraph_column_error")
})

test_that("variables in rows are named", {
  genes <- withr::with_seed(1, matrix(rnorm(300, 8, 2) + rnorm(3000, 0, 0.3), 300))
  expect_warning(
    prepare(`rownames<-`(genes, make.unique(rep(letters, 12))[1:300])), "transpose",
    class = "shrinkgraph_shape_warning"
  )
  expect_warning(
    prepare(`colnames<-`(items, paste0("Sample_", 1:8))), "transpose",
    class = "shrinkgraph_shape_warning"
  )
  expect_warning(prepare(t(mtcars)), "transpose", class = "shrinkgraph_shape_warning") |>
    suppressWarnings()
})

test_that("heavy skew is named, and its remedy removes it", {
  x <- data.frame(id = 1:200, exp(2 * toy_data(200, 3)))
  x[3, 2] <- NA
  expect_warning(
    suppressMessages(prepare(x)), "skewed in columns `x1`.*normal_scores",
    class = "shrinkgraph_shape_warning"
  )
  scores <- normal_scores(x)
  expect_identical(scores$id, x$id)
  expect_equal(sort(scores$x1), qnorm(1:199 / 200))
  expect_identical(is.na(scores), is.na(x))
  expect_equal(expect_silent(normal_scores(log(as.matrix(x[-1])))), as.matrix(scores[-1]))
  expect_silent(prepare(scores[-1]))
  expect_identical(normal_scores(c(a = 5, b = 1, c = 5)), qnorm(c(a = 2.5, b = 1, c = 2.5) / 4))
  expect_error(normal_scores(letters), "must be numeric", class = "shrinkgraph_argument_error")
})

test_that("clean data stay silent, and each message that remains has its reason", {
  for (package in c("MASS", "psych")) skip_if_not_installed(package)
  found <- function(name, package) {
    home <- new.env()
    data(list = name, package = package, envir = home)
    x <- as.data.frame(home[[name]])
    said <- evaluate_promise(prepare(x[vapply(x, is.numeric, TRUE)]))
    paste(c(said$warnings, said$messages), collapse = " ")
  }
  silent <- list(
    datasets = c(
      "mtcars", "swiss", "attitude", "USArrests", "USJudgeRatings", "LifeCycleSavings", "stackloss",
      "trees", "rock", "quakes", "cars", "infert", "randu", "Theoph", "morley", "OrchardSprays"
    ),
    MASS = c(
      "UScrime", "birthwt", "cats", "hills", "painters", "Pima.te", "UScereal", "biopsy", "Cars93",
      "anorexia", "road", "waders", "cement", "petrol", "Rubber", "Aids2"
    ),
    psych = c("bfi", "sat.act", "Gleser")
  )
  for (package in names(silent)) {
    for (name in silent[[package]]) expect_identical(found(name, package), "", label = name)
  }
  # Index levels, and yearly series with trends: their rows are not independent.
  for (name in c("EuStockMarkets", "freeny", "longley")) {
    expect_match(found(name, "datasets"), "price levels")
  }
  # Series in time; and rows in blocks of one species or class.
  dependent <- list(
    datasets = c("faithful", "Seatbelts", "iris"), MASS = c("crabs", "nlschools")
  )
  for (package in names(dependent)) {
    for (name in dependent[[package]]) expect_match(found(name, package), "^Each row resembles")
  }
  expect_match(found("airquality", "datasets"), "`Month`, `Day` may be an index") # they are dates
  expect_match(found("Skye", "MASS"), "sum to 100") # percentages of a lava
  expect_match(found("Pima.tr", "MASS"), "\\(99\\) in column `skin`") # the next is 60 mm
  # Each has a tail over seven times as long as the other.
  skewed <- c(Boston = "crim", cpus = "syct", fgl = "Mg", survey = "Age")
  for (name in names(skewed)) expect_match(found(name, "MASS"), paste0("skewed.*", skewed[[name]]))
})

test_that("an exact combination is named, and a near one is not", {
  withr::local_seed(1)
  x <- toy_data(200, 4)
  expect_warning(
    prepare(cbind(x, d = 2 * x[, 1] + 3 * x[, 3])), "`d`.*`x1`, `x3`",
    class = "shrinkgraph_shape_warning"
  )
  expect_silent(prepare(cbind(x, d = x[, 1] + x[, 3] + rnorm(200, sd = 0.01))))
})

test_that("counts that grow with their row's total are named", {
  withr::local_seed(1)
  counts <- function(spread) {
    matrix(rnbinom(2000, mu = outer(rlnorm(100, 0, spread), rlnorm(20, 5)), size = 10), 100)
  }
  expect_warning(prepare(counts(0.4)), "rows' totals", class = "shrinkgraph_shape_warning")
  expect_silent(prepare(counts(0)))
})

test_that("skew is named in few rows too", {
  expect_warning(
    prepare(exp(2 * scale(toy_data(45, 10)))), "skewed", class = "shrinkgraph_shape_warning"
  )
  expect_silent(prepare(USJudgeRatings[-1]))
})

test_that("values under a limit of detection are explained", {
  expect_error(
    prepare(data.frame(a = c("<LOD", "<LOD", 1:30), b = rnorm(32))), "limit.*normal_scores",
    class = "shrinkgraph_column_error"
  )
})

test_that("normal_scores() says what a fit would have said, and leaves two values alone", {
  x <- data.frame(50 + 10 * toy_data(200, 3), arm = 1:2)
  expect_message(scores <- normal_scores(x), "`arm`", class = "shrinkgraph_binary_message")
  expect_identical(scores$arm, x$arm)
  expect_warning(
    normal_scores(replace(x[1:3], cbind(1:20, 1), -99)), "-99.*`x1`",
    class = "shrinkgraph_code_warning"
  )
  expect_warning(
    normal_scores(cbind(items, total = rowSums(items))), "`total`",
    class = "shrinkgraph_shape_warning"
  )
  expect_warning(
    normal_scores(cbind(a = 1:200, items)), "`a` may be an index",
    class = "shrinkgraph_index_warning"
  )
})

test_that("ties do not hide skew, and a rating scale is not skewed", {
  withr::local_seed(1)
  counts <- matrix(rnbinom(60 * 10, mu = 1, size = 0.15), 60)
  expect_true("shrinkgraph_shape_warning" %in% outcome_of(read_only(counts))$said)
  ratings <- matrix(sample(7, 2000, TRUE, 2^(7:1)), 200)
  expect_false("shrinkgraph_shape_warning" %in% outcome_of(read_only(ratings))$said)
})
