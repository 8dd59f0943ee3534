# NULL for limits that are refused.
drawn_limits <- function(p, given = random_limits(p)) {
  tryCatch(
    do.call(check_limits, c(list(paste0("a", 1:p)), given)),
    shrinkgraph_limits_error = function(e) NULL
  )
}

test_that("any mix of limits gives quadprog's weights", {
  skip_if_not_installed("quadprog")
  withr::local_seed(1)
  errors <- unlist(lapply(rep(c(3, 6, 12, 30), 40), function(p) {
    covariance <- random_covariance(p)
    limits <- drawn_limits(p)
    if (is.null(limits)) return(NULL)
    max(abs(minimum_variance(covariance, limits) - reference_weights(covariance, limits)))
  }))
  expect_gt(length(errors), 100)
  expect_lt(max(errors), 1e-6)
})

test_that("limits are refused just when quadprog finds no weights either", {
  skip_if_not_installed("quadprog")
  withr::local_seed(2)
  outcomes <- replicate(150, {
    given <- random_limits(6)
    given <- modifyList(
      list(
        lower = -Inf, upper = Inf, max_turnover = Inf, max_gross = Inf, group_upper = Inf,
        groups = rep(c("a", "b", "c"), 2), group_lower = c(a = -Inf)
      ),
      given
    )
    limits <- list(
      lower = rep(given$lower, 6), upper = rep_len(given$upper, 6), previous = given$previous,
      turnover = given$max_turnover, gross = given$max_gross, groups = factor(given$groups),
      group_lower = c(given$group_lower, -Inf, -Inf), group_upper = rep(given$group_upper, 3),
      benchmark = 0
    )
    reference <- try(reference_weights(diag(6), limits), silent = TRUE)
    c(is.null(drawn_limits(6, given)), inherits(reference, "try-error"))
  })
  expect_identical(outcomes[1, ], outcomes[2, ])
  expect_gt(sum(outcomes[1, ]), 5)
})

test_that("limits hold to 1e-8 whatever the scales, and no feasible mix does better", {
  withr::local_seed(3)
  found <- do.call(rbind, lapply(rep(10^-c(3, 6, 10), 40), function(cash) {
    plain <- random_covariance(9)
    covariance <- plain * tcrossprod(c(cash, sample(c(1, cash), 1), rep(1, 7)))
    limits <- drawn_limits(9)
    if (is.null(limits)) return(NULL)
    weights <- minimum_variance(covariance, limits)
    other <- minimum_variance(plain, limits)
    variance <- function(w) sum((w - limits$benchmark) * covariance %*% (w - limits$benchmark))
    sums <- tapply(weights, limits$groups, sum)
    c(
      max(
        abs(sum(weights) - 1), limits$lower - weights, weights - limits$upper,
        limits$group_lower - sums, sums - limits$group_upper, sum(abs(weights)) - limits$gross,
        sum(abs(weights - limits$previous)) - limits$turnover
      ),
      (variance(weights) - variance(0.99 * weights + 0.01 * other)) / max(covariance)
    )
  }))
  expect_lt(max(found[, 1]), 1e-8)
  expect_lt(max(found[, 2]), 1e-10)
})

test_that("a solver that is cut short says so, and never blames the limits", {
  covariance <- withr::with_seed(4, random_covariance(6))
  limits <- check_limits(paste0("a", 1:6), lower = c(a1 = 0.9), upper = c(a2 = -0.5))
  best <- expect_silent(minimum_variance(covariance, limits))
  outcomes <- vapply(1:30, FUN.VALUE = "", function(iterations) {
    tryCatch(
      if (max(abs(minimum_variance(covariance, limits, iterations) - best)) < 1e-4) "best" else "?",
      shrinkgraph_solver_warning = function(w) "warning",
      shrinkgraph_solver_error = function(e) "error"
    )
  })
  expect_setequal(outcomes, c("error", "warning", "best"))
})
