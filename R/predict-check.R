#' Check a model against its own rows
#'
#' Draws tables like the fitted one from the posterior, and asks whether the real table looks like
#' them. Each replicate comes from one draw, with the data's gaps, categories, covariates, subjects
#' and times. With `lags` it starts from the first rows of each run. In a multilevel fit, each
#' person's rows come from that person's own parameters.
#'
#' With no `statistic` there are three checks, and `print()` says what to do about any that fails:
#'
#' | statistic | is, over the columns | fails if it is |
#' |---|---|---|
#' | `skewness` | the root mean square of their skewness | above `upper` |
#' | `kurtosis` | their mean excess kurtosis | above `upper` |
#' | `autocorrelation` | their mean correlation with the row before the `lags` | outside |
#'
#' They are taken within subjects, and the first two leave ordinal columns out where there are
#' others. Their limits hold together: a right model has all three within them in a share `level` of
#' tables. The limits of your own statistics hold one at a time. A model that passes may still be
#' wrong in other ways, and with many rows one that fails may be wrong by very little.
#'
#' @param fit A `ggm_fit` from rows.
#' @param statistic `NULL`; or a function from a matrix like the data to a named numeric vector. The
#'   matrix has the data's `NA`s. Categories that are not numbers are counted from 1.
#' @param replicates Whole number of tables to draw.
#' @param level Number: the share of the replicates within the limits.
#' @param seed Whole number, or `NULL` to let [set.seed()] decide.
#' @param x A result of `predictive_check()`.
#' @param ... Unused.
#' @return A data frame of class `ggm_check`, with each `statistic`, its `observed` value, the
#'   `lower` and `upper` limits of the replicates, and the share of them that are at least as large,
#'   `p_value`. `plot()` draws the replicates of each statistic beside the observed value.
#' @seealso [cross_validate()] to choose between models, [normal_scores()]
#' @concept posterior predictive check
#' @concept goodness of fit
#' @examples
#' x <- simulate_ggm(200, ggm_design("ar1", 5), df = 4, seed = 1)
#' found <- predictive_check(fit_ggm(x, prior_auto(), seed = 1), seed = 1)
#' found
#' plot(found)
#'
#' fit <- fit_ggm(x, prior_auto(), df = "estimate", seed = 1)
#' predictive_check(fit, function(x) c(largest = max(abs(x))), seed = 1)
#' @order 1
#' @export
predictive_check <- function(fit, statistic = NULL, replicates = 500, level = 0.9, seed = NULL) {
  fit <- check_fit(fit)
  require_rows(fit, "predictive_check()")
  check_has_draws(fit)
  level <- check_fraction(level, "level")
  replicates <- check_count(replicates, "replicates", least = ceiling(2 / (1 - level) - 1e-8))
  own <- !is.null(statistic)
  if (own && !is.function(statistic)) refuse("statistic", "a function of a matrix", statistic)
  measure <- if (own) function(z) statistic(in_user_form(z, fit$data)) else shape_measure(fit)
  replicate <- if (is_multilevel(fit)) people_replicator(fit) else replicator(fit)
  values <- with_seed(seed, {
    observed <- measure(standardise(fit$data$values, fit$data))
    numbers <- rep_len(spread_draws(fit, replicates), replicates)
    c(list(observed), lapply(numbers, function(number) measure(replicate(number))))
  })
  values <- bind_statistics(values, "statistic", "table")
  draws <- values[-1, , drop = FALSE]
  limits <- central_limits(draws, if (own) level else 1 - (1 - level) / ncol(draws))
  table <- data.frame(
    statistic = colnames(values), observed = values[1, ], lower = limits[, 1], upper = limits[, 2],
    p_value = colMeans(sweep(draws, 2, values[1, ], `>=`)), row.names = NULL
  )
  structure(
    table, draws = draws, level = level, advice = if (!own) advise_on_shape(table, fit),
    converged = has_converged(fit), class = c("ggm_check", "data.frame")
  )
}

in_user_form <- function(z, data) {
  x <- structure(unstandardise(z, data), dimnames = list(data$row_names, data$names))
  for (j in which(is_ordinal(data))) x[, j] <- category_scores(data$categories[[j]])[x[, j]]
  x
}

# A function from a draw's number to a standardised table like the fit's, with category numbers.
replicator <- function(fit) {
  data <- fit$data
  read <- draw_reader(fitted_predictive(fit), new_row = FALSE)
  context <- fitted_context(fit)
  count <- nrow(context$offset)
  leads <- if (lag_count(data) > 0) which(data$series$depth < lag_count(data))
  given <- if (lag_count(data) > 0) completed_slots(fit)[leads, , drop = FALSE]
  owners <- subject_numbers(data$series, count)
  if (lag_count(data) > 0) owners <- slot_subjects(data$series)
  undrawn_means <- has_subjects(data) || (fit$settings$center && !has_latent(fit))
  gaps <- which(is.na(data$values))
  kernels <- kernel_choice()
  function(number) {
    draw <- read(number)
    omega <- pack(draw$omega)
    draw_table <- function(means, widths, effects) {
      core_draw_table(means, widths, omega, effects, resolve_seed(NULL), kernels)
    }
    means <- row_means(draw, context, count)
    if (undrawn_means) {
      # A mean of T rows that has no draws is uncertain by Sigma / T.
      errors <- matrix(0, max(owners), ncol(means))
      errors <- draw_table(errors, 1 / sqrt(tabulate(owners)), draw$effects[0, , drop = FALSE])
      means <- means + errors[owners, , drop = FALSE]
    }
    widths <- rep(1, count)
    if (is.finite(draw$df)) widths <- sqrt(draw$df / stats::rchisq(count, draw$df))
    means[leads, ] <- given
    z <- draw_table(means, replace(widths, leads, 0), draw$effects)
    if (lag_count(data) > 0) z <- z[data$series$slot, , drop = FALSE]
    for (j in which(is_ordinal(data))) z[, j] <- 1 + findInterval(z[, j], draw$cuts[[j]])
    z[gaps] <- NA
    z
  }
}

# The default statistics, as a function of a standardised table.
shape_measure <- function(fit) {
  data <- fit$data
  shaped <- !is_ordinal(data) | all(is_ordinal(data))
  earlier <- seq_len(data$rows) - 1L
  if (!is.null(data$series)) {
    slots <- data$series$slot
    back <- lag_count(data) + 1L
    earlier <- ifelse(data$series$depth[slots] >= back, match(slots - back, slots, 0L), 0L)
  }
  # A column that is constant, or has no neighbours, says nothing.
  average <- function(x) if (all(is.na(x))) 0 else mean(x, na.rm = TRUE)
  function(z) {
    if (has_subjects(data)) z <- centre_within(z, as.integer(data$series$subject))
    shapes <- core_column_shapes(z, earlier - 1L)
    c(
      skewness = sqrt(average(shapes[shaped, 1]^2)), kurtosis = average(shapes[shaped, 2]),
      autocorrelation = average(shapes[, 3])
    )
  }
}

# A finding with its remedy for each default check that fails, by name.
advise_on_shape <- function(table, fit) {
  above <- stats::setNames(table$observed > table$upper, table$statistic)
  below <- stats::setNames(table$observed < table$lower, table$statistic)
  tails <- if (any(is_ordinal(fit$data)) || estimates_df(fit$settings)) {
    "Look for wild values, or use normal_scores()."
  } else {
    "Fit with `df = \"estimate\"`, or use normal_scores()."
  }
  dependence <- if (lag_count(fit$data) > 0) {
    "Add `lags`, or pass a trend in `covariates`."
  } else {
    "Set `lags` for a time series, or name groups of rows in `subject`."
  }
  c(
    character(),
    Skew = if (above[["skewness"]]) {
      paste0(
        "the columns are too skewed for the model",
        if (above[["kurtosis"]]) ", which heavy tails alone can cause",
        ". If their long tail is on one side, take logs or use normal_scores(), and make counts ",
        "with many ties `ordinal`."
      )
    },
    Tails = if (above[["kurtosis"]]) paste("the rows are too heavy-tailed for the model.", tails),
    Dependence = if (above[["autocorrelation"]] || below[["autocorrelation"]]) {
      paste("the rows depend on earlier ones in a way that the model lacks.", dependence)
    }
  )
}

#' @export
print.ggm_check <- function(x, ...) {
  if (!is.null(attr(x, "draws"))) {
    advice <- attr(x, "advice")
    level <- percent(attr(x, "level"))
    outside <- sum(x$observed < x$lower | x$observed > x$upper)
    print_fields(c(
      Replicates = paste0(
        format_count(nrow(attr(x, "draws"))), ", with limits that hold ", level, " of them",
        if (!is.null(advice)) " in all checks at once"
      ),
      Result = if (is.null(advice)) {
        paste(outside, "of", counted(nrow(x), "statistic"), "outside the limits")
      } else if (length(advice) == 0) {
        "passed: no sign of skew, heavy tails or dependence beyond the model's"
      },
      advice, Problems = if (!attr(x, "converged")) "the fit's chains have not converged"
    ))
    cat("\n")
  }
  print(as.data.frame(x), digits = 3, row.names = FALSE)
  invisible(x)
}
