#' @rdname generics
#' @importFrom stats fitted
#' @export
fitted.ggm_fit <- function(object, x = NULL, ...) {
  check_no_dots(...)
  fit <- with_rows(check_fit(object), x, "fitted()")
  data <- fit$data
  ordinal <- which(is_ordinal(data))
  rows <- completed_rows(fit)
  z <- standardise(rows, data)
  covariates <- if (!is.null(data$covariates)) fitted_covariates(fit)
  read <- draw_reader(fitted_law(fit))
  numbers <- spread_draws(fit, 500)
  total <- 0
  for (number in numbers) {
    law <- read(number)
    means <- row_means(law, covariates, data$rows)
    for (j in ordinal) z[, j] <- category_means(law$cuts[[j]], rows[, j], means[, j])
    given <- z - t(law$omega %*% t(z - means) / diag(law$omega))
    for (j in ordinal) {
      above <- stats::pnorm(outer(given[, j], law$cuts[[j]], `-`) * sqrt(law$omega[j, j]))
      scores <- category_scores(data$categories[[j]])
      given[, j] <- scores[1] + above %*% diff(scores)
    }
    total <- total + given
  }
  unstandardise(total / length(numbers), data)
}

#' @rdname generics
#' @importFrom stats residuals
#' @export
residuals.ggm_fit <- function(object, x = NULL, ...) {
  check_no_dots(...)
  fit <- with_rows(check_fit(object), x, "residuals()")
  rows <- fitted_rows(fit)
  for (j in which(is_ordinal(fit$data))) {
    rows[, j] <- category_scores(fit$data$categories[[j]])[rows[, j]]
  }
  rows - fitted(fit)
}

category_scores <- function(categories) {
  if (is.numeric(categories)) categories else seq_along(categories)
}

# The mean of a normal variable with variance 1 within each of these categories.
category_means <- function(cuts, codes, means) {
  lower <- c(-Inf, cuts)[codes] - means
  upper <- c(cuts, Inf)[codes] - means
  mass <- log_normal_mass(lower, upper)
  means + exp(stats::dnorm(lower, log = TRUE) - mass) - exp(stats::dnorm(upper, log = TRUE) - mass)
}
