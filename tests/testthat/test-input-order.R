z <- toy_data(200, 3)
likert <- function(z) 1 + findInterval(z, c(-1.2, -0.4, 0.4, 1.2))
answers <- data.frame(a = likert(z[, 1]))
link <- function(b, ordinal = TRUE) {
  partial_correlations(quick_fit(data.frame(answers, b), ordinal = ordinal))[1, 2]
}
scales <- list(
  c("Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"),
  c("Never", "Rarely", "Sometimes", "Often", "Always"),
  c("Very poor", "Poor", "Fair", "Good", "Excellent"),
  c("none", "mild", "moderate", "severe", "extreme"),
  c("Very uncomfortable", "Uncomfortable", "Neither", "Comfortable", "Very comfortable"),
  c("Not at all useful", "Slightly useful", "Somewhat", "Very useful", "Extremely useful")[-3],
  c("under 5", "5 to 9", "10 to 19", "20 to 99", "100 or more")
)

test_that("an inferred order is the scale's, and is said", {
  pairs <- list(c("Disagree", "Agree"), c("low", "high"), c("No", "Yes"), c("control", "treated"))
  for (pair in pairs) {
    b <- pair[1 + (z[, 2] > 0)]
    for (column in list(b, factor(b))) {
      expect_message(
        found <- link(column), paste(pair[1], "<", pair[2], "for column `b`"),
        class = "shrinkgraph_order_message"
      )
      expect_gt(found, 0.4)
    }
  }
  expect_message(
    found <- link(factor(b, rev(pair))), "treated < control", class = "shrinkgraph_order_message"
  )
  expect_lt(found, -0.4)
  for (labels in list(1:5, c(2, 4, 6, 8, 10), paste(1:5, "-", rev(letters[1:5])))) {
    b <- factor(as.character(labels)[likert(z[, 2])])
    expect_identical(suppressMessages(link(b, c("a", "b"))), link(likert(z[, 2])))
  }
})

test_that("alphabetical levels that read like a scale draw a warning, and right ones do not", {
  for (labels in scales) {
    b <- labels[pmin(length(labels), likert(z[, 2]))]
    expect_warning(
      link(ordered(b)), "`b` are merely alphabetical", class = "shrinkgraph_order_warning"
    )
    expect_silent(link(ordered(b, labels)))
  }
  expect_silent(link(ordered(LETTERS[likert(z[, 2])])))
})

test_that("the labels of SPSS and Stata tell answers from other codes", {
  skip_if_not_installed("haven")
  labelled <- function(codes, labels) haven::labelled(codes + 0, labels)
  b <- likert(z[, 2])
  for (labels in scales[1:5]) expect_silent(link(labelled(b, setNames(1:5, labels))))
  for (label in c("Don't know", "Don\u2019t know", "REFUSED", "Not applicable", "No answer")) {
    unsure <- labelled(replace(b, 1:9, 6), setNames(c(1, 5, 6), c("Never", "Always", label)))
    expect_warning(link(unsure), "\\(6\\) in `b`", class = "shrinkgraph_code_warning")
    expect_warning(
      quick_fit(z, covariates = data.frame(unsure)), "`covariates`.*\\(6\\) in `unsure`",
      class = "shrinkgraph_code_warning"
    )
  }
  expect_silent(link(labelled(b, c(Never = 1, Always = 5, Refused = 9))))

  region <- labelled(rep_len(1:3, 200), c(North = 1, South = 2, West = 3))
  expect_warning(
    link(region), "`b`.*North, South, West.*`covariates`", class = "shrinkgraph_code_warning"
  )
  expect_silent(link(region, "b"))
  expect_message(
    fit <- quick_fit(z, covariates = data.frame(region)), class = "shrinkgraph_covariate_message"
  )
  plain <- quick_fit(z, covariates = factor(rep_len(1:3, 200)))
  expect_equal(covariate_effects(fit), covariate_effects(plain), ignore_attr = TRUE)
  expect_identical(
    log_score(fit, z, covariates = data.frame(region)),
    log_score(plain, z, covariates = rep_len(1:3, 200))
  )
})

order_warnings <- function(x) {
  said <- testthat::capture_warnings(read_variables(read_table(x, "x"), ordinal = TRUE))
  grep("out of order", said, value = TRUE)
}

test_that("a wrong order is found from the values, in any language", {
  withr::local_seed(1)
  z <- toy_data(500, 4)
  items <- data.frame(apply(z, 2, likert))
  words <- c("nie", "selten", "manchmal", "oft", "immer")
  with_first <- function(first) order_warnings(replace(items, "x1", list(first)))
  expect_match(with_first(ordered(words[items$x1])), "`x1`.*(nie < selten|selten < nie)")
  expect_match(with_first(c(3, 1, 5, 2, 4)[items$x1]), "(3 < 1 < 5 < 2 < 4|4 < 2 < 5 < 1 < 3)")
  for (order in list(words, rev(words))) {
    expect_length(with_first(ordered(words[items$x1], order)), 0)
  }
  skip_if_not_installed("haven")
  expect_length(with_first(haven::labelled(items$x1, setNames(1:5, words))), 0)
})

test_that("scrambled answers to a real survey are caught, and clean ones pass", {
  skip_if_not_installed("psych")
  withr::local_seed(1)
  found <- replicate(60, {
    x <- psych::bfi[sample(2800, 500), 1:25]
    clean <- length(order_warnings(x))
    j <- sample(25, 1)
    x[[j]] <- sample(6)[x[[j]]]
    c(clean, length(order_warnings(x)))
  })
  expect_lte(sum(found[1, ]), 1)
  expect_gte(mean(found[2, ]), 0.8)
})

test_that("the isotonic loss is that of isoreg()", {
  withr::local_seed(1)
  for (k in 1:20) {
    means <- rnorm(6)
    counts <- sample(9, 6, TRUE)
    expect_equal(isotonic_loss(means, counts), sum(residuals(isoreg(rep(means, counts)))^2))
  }
})

test_that("a label raises a warning where the values cannot tell, and hides none", {
  b <- likert(z[, 2])
  labels <- c(scales[[2]], "Don't know")
  expect_warning(
    link(ordered(labels[replace(b, 1:20, 6)], labels)), "Don't know.*`b`",
    class = "shrinkgraph_code_warning"
  )
  skip_if_not_installed("haven")
  lowest <- haven::labelled(b, c("Does not apply at all" = 1, "Applies fully" = 5))
  expect_silent(link(lowest))
  unsure <- haven::labelled(replace(b, 1:9, 6), c(Refused = 6))
  said <- capture_warnings(quick_fit(data.frame(unsure, age = replace(20 + 1:200 %% 40, 1:5, -99))))
  expect_match(said, "Refused", all = FALSE)
  expect_match(said, "-99", all = FALSE)
})
