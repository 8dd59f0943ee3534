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
      expect_message(found <- link(column), paste(pair[1], "<", pair[2], "for column `b`"))
      expect_gt(found, 0.4)
    }
  }
  expect_message(found <- link(factor(b, rev(pair))), "treated < control")
  expect_lt(found, -0.4)
  for (labels in list(1:5, c(2, 4, 6, 8, 10), paste(1:5, "-", rev(letters[1:5])))) {
    b <- factor(as.character(labels)[likert(z[, 2])])
    expect_identical(suppressMessages(link(b, c("a", "b"))), link(likert(z[, 2])))
  }
})

test_that("alphabetical levels that read like a scale draw a warning, and right ones do not", {
  for (labels in scales) {
    b <- labels[pmin(length(labels), likert(z[, 2]))]
    expect_warning(link(ordered(b)), "`b` are merely alphabetical")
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
    expect_warning(link(unsure), "\\(6\\) in `b`")
    expect_warning(
      quick_fit(z, covariates = data.frame(unsure)), "`covariates`.*\\(6\\) in `unsure`"
    )
  }
  expect_silent(link(labelled(b, c(Never = 1, Always = 5, Refused = 9))))

  region <- labelled(rep_len(1:3, 200), c(North = 1, South = 2, West = 3))
  expect_warning(link(region), "`b`.*North, South, West.*`covariates`")
  expect_silent(link(region, "b"))
  expect_message(fit <- quick_fit(z, covariates = data.frame(region)), "its own coefficient")
  plain <- quick_fit(z, covariates = factor(rep_len(1:3, 200)))
  expect_equal(covariate_effects(fit), covariate_effects(plain), ignore_attr = TRUE)
  expect_identical(
    log_score(fit, z, covariates = data.frame(region)),
    log_score(plain, z, covariates = rep_len(1:3, 200))
  )
})
