test_that("a code is found by its distance from the scale", {
  withr::local_seed(1)
  cases <- list(
    list(0:3, 8), list(0:3, 9), list(1:4, 7:8), list(1:7, 9), list(0:10, 88), list(0:1, 9),
    list(1:5, 50), list(0:4, -2), list(-2:2, -9), list(18:80, -1), list(18:80, 999),
    list(150:200, 0), list(1000:9000, 123456)
  )
  for (case in cases) {
    x <- c(sample(case[[1]], 200, TRUE), rep(case[[2]], 6))
    expect_equal(sort(missing_codes(x)), case[[2]])
  }
  age <- replace(sample(18:80, 40, TRUE), 1:3, -99)
  expect_warning(
    quick_fit(toy_data(), covariates = data.frame(age)), "`covariates`.*-99.*`age`",
    class = "shrinkgraph_code_warning"
  )
})

test_that("counts, scales and rounded measurements have none", {
  withr::local_seed(1)
  columns <- list(
    function(n) rpois(n, 1), function(n) rpois(n, 4), function(n) rnbinom(n, 1, 0.3),
    function(n) round(rnorm(n, 8, 4)), function(n) sample(c(0, 25, 50, 75, 100), n, TRUE),
    function(n) pmax(0, round(rnorm(n, 50, 40))), function(n) pmin(100, round(rnorm(n, 90, 10))),
    function(n) rbinom(n, 9, 0.8), function(n) sample(-1:1, n, TRUE), function(n) round(rt(n, 3), 1)
  )
  alarms <- vapply(columns, FUN.VALUE = 1, function(draw) {
    mean(replicate(200, length(missing_codes(draw(sample(c(30, 100, 1000), 1)))) > 0))
  })
  expect_lte(max(alarms), 0.01)
})

test_that("98 and 99 are no codes in the long tail of a slider", {
  withr::local_seed(1)
  slider <- c(pmin(round(rexp(597, 1 / 8)), 45), 98, 99, 99)
  expect_false(outcome_of(read_only(data.frame(slider, a = rnorm(600), b = rnorm(600))))$alarmed)
})
