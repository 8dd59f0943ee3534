# The rows that came after a fit's. A risk model keeps them as they were given: a list of the
# assets' returns `x` and their standardised `covariates`, which are NA where a dynamic model lacks
# them.

add_later_rows <- function(fit, later, newdata) {
  require_rows(fit, "`newdata`")
  newdata <- as_new_table(fit, newdata, "newdata")
  if (length(dim(newdata)) == 2 && nrow(newdata) == 0) return(later)
  assets <- fit$data$names
  table <- read_returns(
    newdata, name = "newdata", variables = assets, known = names(fit$data$covariates$levels)
  )
  x <- in_fitted_order(fit, table$x[, colnames(table$x) %in% assets, drop = FALSE], "newdata")
  note_left_out(setdiff(colnames(table$x), assets), paste(c("is", "are"), "not in the fit,"))
  earlier <- c(row_labels(fit), rownames(later$x))
  if (table$labelled) check_follows(earlier, rownames(x))
  if (!table$labelled) rownames(x) <- length(earlier) + seq_len(nrow(x))
  covariates <- once_each({
    check_same_units(x, usual_sizes(fit, later))
    if (!is.null(fit$data$covariates)) later_covariates(fit, table)
  })
  list(
    x = if (is.null(later)) x else rbind(later$x, x),
    covariates = rbind(kept_covariates(fit, later), covariates)
  )
}

# Each asset's mean absolute return: over the last 20 rows, or over the fitted ones if that is more.
usual_sizes <- function(fit, later) {
  recent <- utils::tail(rbind(utils::tail(fit$data$values, 20), utils::tail(later$x, 20)), 20)
  fitted <- sqrt(2 / pi) * fit$data$scale * sqrt(fit$data$variances)
  pmax(colMeans(abs(recent), na.rm = TRUE), fitted, na.rm = TRUE)
}

later_covariates <- function(fit, table) {
  known <- fit$data$covariates
  if (is_dynamic(fit$settings)) {
    covariates <- given_factors(known, table)
  } else {
    covariates <- new_covariates(fit, NULL, table$rows, table)
  }
  # Only returns are small, and change their sign.
  returns <- known$scale < largest_volatility & abs(known$center) < known$scale
  if (has_market(fit$data)) returns[1] <- TRUE
  returns <- returns & has_values(t(covariates))
  if (any(returns)) {
    check_same_units(
      unstandardise(covariates, known)[, returns, drop = FALSE], known$scale[returns]
    )
  }
  covariates
}

# The numeric covariates that the `table` has.
given_factors <- function(known, table) {
  values <- known$values[rep(NA_integer_, table$rows), , drop = FALSE]
  numeric <- names(known$levels)[lengths(known$levels) == 0]
  given <- intersect(intersect(numeric, colnames(values)), names(table$columns))
  if (length(given) > 0) values[, given] <- number_matrix(table$columns[given], "newdata")
  refuse_columns("column", colSums(is.infinite(values)) > 0, "`newdata` is infinite in", ".")
  standardise(values, known)
}

# A dynamic model that was saved before format 7 kept none.
kept_covariates <- function(fit, later) {
  if (is.null(later) || is.null(fit$data$covariates)) return(NULL)
  later$covariates %||% matrix(NA_real_, nrow(later$x), covariate_count(fit))
}

# Without closed days, stale stretches and empty rows, which are judged beside the fitted rows. The
# first `known` of the later rows have been reported before.
open_later_rows <- function(fit, later, known = Inf) {
  if (is.null(later)) return(NULL)
  rows <- seq_len(nrow(later$x))
  covariates <- kept_covariates(fit, later)
  if (any(later$x == 0, na.rm = TRUE)) {
    whole <- rbind(fit$data$values, later$x)
    rownames(whole) <- c(row_labels(fit), rownames(later$x))
    fitted <- logical(fit$data$rows)
    found <- drop_idle(whole, c(fitted, rows > known))
    rows <- which(found$open[-seq_along(fitted)])
    later$x <- found$x[nrow(found$x) - length(rows) + seq_along(rows), , drop = FALSE]
  }
  if (anyNA(later$x)) {
    filled <- has_values(later$x)
    rows <- rows[filled]
    later$x <- later$x[filled, , drop = FALSE]
  }
  list(x = later$x, covariates = covariates[rows, , drop = FALSE])
}
