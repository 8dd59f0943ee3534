# The strategies of a backtest, and the weights that they choose in one window.

# An asset may lack this share of a window's rows. It may also lack the last few, if it has come
# back from as many gaps before, and otherwise counts as delisted.
gap_limits <- list(share = 0.1, last = 5)

# The assets that a window can use. The model gets their `data`, with gaps. The other strategies get
# `x`: the rows in which all markets were open, with 0 for a gap.
open_window <- function(input, shared) {
  rows <- input$end - shared$window + seq_len(shared$window)
  x <- shared$returns[rows, , drop = FALSE]
  window <- list(end = rownames(x)[nrow(x)], seed = input$seed)
  idle <- find_idle(x)
  open <- !idle$closed & has_values(x)
  stale <- arrayInd(idle$stale, dim(x))
  stopped <- stale[x[idle$stale] == 0 & stale[, 1] == max(0, which(open)), 2]
  listed <- shared$listings <= rows[match(TRUE, open, nomatch = 1)]
  eligible <- listed & !seq_len(ncol(x)) %in% stopped & has_history(x[open, , drop = FALSE])
  if (sum(eligible) < 2) {
    abort(
      "column", "Fewer than 2 assets have a full history in the window that ends at ", window$end,
      "."
    )
  }
  data <- subset_data(shared$data, rows, eligible)
  data$values <- without_holidays(data$values, idle$closed)
  fitted <- has_values(data$values) & (open | is_trading(data))
  c(window, list(
    x = zero_gaps(x[open & fitted, eligible]), data = subset_data(data, fitted),
    closed = rows[idle$closed]
  ))
}

has_history <- function(x) {
  if (nrow(x) < fewest_rows) return(logical(ncol(x)))
  gaps <- colSums(is.na(x))
  last <- numeric(ncol(x))
  for (j in which(gaps > 0)) last[j] <- nrow(x) - max(0, which(!is.na(x[, j])))
  enough <- gaps <= gap_limits$share * nrow(x) & last <= pmin(gap_limits$last, gaps - last)
  replace(enough, enough, !constant_columns(x[, enough, drop = FALSE]))
}

# A few windows, whose fits share the cores. Under a limit on turnover, each window's weights
# depend on the last's, so they are left to the caller.
study_windows <- function(windows, shared) {
  windows <- lapply(windows, open_window, shared)
  Map(windows, fit_windows(windows, shared$model), f = function(window, fitted) {
    study <- study_window(window, fitted, shared)
    if (is.finite(shared$limits$max_turnover)) study else weigh_window(study, shared)
  })
}

# The window, with the `covariances` of the model and the estimators, the `fixed` weights of the
# other strategies, the `settings` of the model's volatility, and the `trackers` of a market.
study_window <- function(window, fitted, shared) {
  x <- window$x
  assets <- colnames(x)
  model <- attempt_on(window, "The model", risk_model(fitted$fit))
  check_weights(model$volatility, assets, "model")
  by_estimator <- function(estimator, name, x) {
    assets <- colnames(x)
    attempt_on(window, paste("The estimator", quoted(name)), {
      covariance <- check_positive_definite(estimator(x), "its result")
      if (nrow(covariance) != ncol(x)) refuse("its result", paste(ncol(x), "wide"), covariance)
      structure(match_assets(covariance, assets), dimnames = list(assets, assets))
    })
  }
  by_rule <- function(rule, name) {
    attempt_on(window, paste("The strategy", quoted(name)), {
      held <- check_positions(rule(x), assets, "its result")
      if (abs(held$value - 1) > 1e-6) {
        abort("limits", "its weights sum to ", signif(held$value, 4), ", not 1.")
      }
      held$weights
    })
  }
  trackers <- if (!is.null(shared$limits$market_weight)) {
    market <- market_matrix(window$data)[rownames(x), , drop = FALSE]
    with_market <- list(cbind(x, zero_gaps(market)))
    joints <- c(
      lapply(shared$estimates, joint_covariance, model = model),
      Map(by_estimator, shared$estimators, names(shared$estimators), with_market)
    )
    attempt_on(window, "The model", lapply(joints, market_tracker, ncol(x)))
  }
  c(window[c("end", "seed", "closed")], list(
    trackers = trackers,
    x = x, converged = fitted$converged, settings = model$fit$settings[names(static_settings)],
    covariances = c(
      lapply(shared$estimates, model_covariance, model = model),
      Map(by_estimator, shared$estimators, names(shared$estimators), list(x))
    ),
    fixed = c(
      list(equal = rep(1 / ncol(x), ncol(x))),
      Map(by_rule, shared$strategies, names(shared$strategies))
    )
  ))
}

# One refit: the `weights` of all assets x strategies, and their `forecasts`, which are the model's
# for a strategy without a covariance of its own. `previous` are the weights that are held.
weigh_window <- function(study, shared, previous = NULL) {
  strategies <- c(names(shared$estimates), "equal", names(c(shared$estimators, shared$strategies)))
  assets <- colnames(shared$returns)
  weights <- matrix(0, length(assets), length(strategies), dimnames = list(assets, strategies))
  weights[colnames(study$x), names(study$fixed)] <- unlist(study$fixed)
  beyond <- FALSE
  for (name in names(study$covariances)) {
    covariance <- study$covariances[[name]]
    found <- attempt_on(study, "The limits", {
      window_weights(covariance, shared$limits, previous[, name], study$trackers[[name]])
    })
    weights[colnames(covariance), name] <- found$weights
    beyond <- beyond || found$beyond
  }
  forecasts <- vapply(strategies, FUN.VALUE = c(0, backtest_levels), function(name) {
    covariance <- study$covariances[[max(1, match(name, names(study$covariances)), na.rm = TRUE)]]
    settings <- if (name %in% names(shared$estimators)) static_settings else study$settings
    forecast_weights(weights[, name], covariance, study$x, settings)
  })
  found <- list(weights = weights, forecasts = forecasts, beyond = beyond)
  c(study[c("converged", "closed")], found, list(assets = colnames(study$covariances[[1]])))
}

# The refits under a limit on turnover, each from what the last one has become.
weigh_in_turn <- function(studies, ends, shared, rebalance) {
  previous <- shared$limits$previous
  if (!is.null(previous)) {
    previous <- vapply(studies[[1]]$covariances, function(covariance) previous, previous)
  }
  for (k in seq_along(studies)) {
    studies[[k]] <- weigh_window(studies[[k]], shared, previous)
    previous <- studies[[k]]$weights
    if (rebalance == "refit" && k < length(ends)) {
      realised <- shared$returns[(ends[k] + 1):ends[k + 1], , drop = FALSE]
      previous <- proportions(previous * apply(1 + realised, 2, prod, na.rm = TRUE), 2)
    }
  }
  studies
}

check_rivals <- function(rivals, name, taken) {
  labels <- c(taken, names(rivals))
  named <- length(labels) == length(taken) + length(rivals) && all(nzchar(labels))
  if (!is.list(rivals) || !all(vapply(rivals, is.function, TRUE)) || !named) {
    refuse(name, "a named list of functions, as in list(mine = f)", rivals)
  }
  if (anyDuplicated(labels)) {
    abort(
      "argument", "The name ", quoted(labels[duplicated(labels)][1]), " in ", quoted(name),
      " is taken."
    )
  }
  rivals
}

name_estimates <- function(estimate) {
  strategies <- c(covariance = "shrinkgraph", precision = "shrinkgraph_precision")
  estimate <- check_choices(estimate, "estimate", names(strategies))
  stats::setNames(estimate, strategies[estimate])
}

# data.frame() respells names, and names that have nothing to do with the assets say nothing.
match_assets <- function(covariance, assets) {
  given <- matrix_names(covariance)
  if (setequal(given, make.names(assets))) assets <- make.names(assets)
  if (any(given %in% assets)) match_names(given, assets, "its result")
  order_by_name(covariance, assets, "its result")
}
