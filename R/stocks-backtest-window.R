# The strategies of a backtest, and the weights that they choose in one window.

# The arguments for `model`, by name. Workers get one thread each, unless `cores` says otherwise.
model_arguments <- function(model, ...) {
  if (!is.function(model)) refuse("model", "a function, such as fit_stocks", model)
  if (identical(model, fit_ggm)) return(task_fit_arguments("init", ...))
  given <- list(...)
  if (!all(nzchar(dot_names(...)))) abort("Name the arguments that are to go to `model`.")
  if (identical(model, fit_stocks)) {
    do.call(task_fit_arguments, c("init", given[names(given) != "market"]))
  }
  own <- list(progress = FALSE, cores = if (has_future_plan()) 1L)
  takes <- identical(model, fit_stocks) | names(own) %in% names(formals(model))
  utils::modifyList(Filter(length, own[takes]), given)
}

# One refit: a matrix of assets x strategies, whether the chains converged, and which of the
# window's rows were `open`.
weigh_window <- function(input) {
  span <- paste("the window that ends at", rownames(input$x)[nrow(input$x)])
  open <- !find_idle(input$x)$closed
  arguments <- input$arguments
  by_row <- intersect(c("market", "covariates"), names(arguments))
  arguments[by_row] <- lapply(arguments[by_row], function(table) table[open, , drop = FALSE])
  input$x <- input$x[open, , drop = FALSE]
  eligible <- apply(input$x, 2, function(x) !anyNA(x) && !is_constant(x))
  if (sum(eligible) < 2) {
    abort("Fewer than 2 assets have a full history in ", span, ". Drop empty rows of `returns`.")
  }
  x <- input$x[, eligible]
  assets <- colnames(x)
  attempt <- function(what, code) {
    check_not_cancelled()
    tryCatch(with_seed(input$seed, code), error = function(e) {
      abort(what, " failed on ", span, ": ", conditionMessage(e))
    })
  }
  if ("seed" %in% names(formals(input$model))) arguments$seed <- input$seed
  arguments$zeros <- arguments$zeros[eligible, eligible]
  fit <- attempt("The model", check_fit(fit_quietly(x, arguments, input$model), "its result"))

  limits <- check_limits(assets, input$long_only)
  by_model <- function(estimate) {
    check_weights(portfolio_weights(fit, input$long_only, estimate), assets, "model")
  }
  by_estimator <- function(estimator, name) {
    attempt(paste("The estimator", quoted(name)), {
      covariance <- check_positive_definite(estimator(x), "its result")
      if (nrow(covariance) != ncol(x)) refuse("its result", paste(ncol(x), "wide"), covariance)
      minimum_variance(match_assets(covariance, assets), limits)
    })
  }
  by_rule <- function(rule, name) {
    attempt(paste("The strategy", quoted(name)), {
      weights <- check_weights(drop(rule(x)), assets, "its result")
      if (abs(sum(weights) - 1) > 1e-6) {
        abort("its weights sum to ", signif(sum(weights), 4), ", not 1.")
      }
      weights
    })
  }
  chosen <- do.call(cbind, c(
    lapply(input$estimates, by_model), list(equal = 1 / ncol(x)),
    Map(by_estimator, input$estimators, names(input$estimators)),
    Map(by_rule, input$strategies, names(input$strategies))
  ))
  weights <- matrix(0, length(eligible), ncol(chosen))
  dimnames(weights) <- list(colnames(input$x), colnames(chosen))
  weights[eligible, ] <- chosen
  list(weights = weights, converged = has_converged(fit), open = open)
}

check_rivals <- function(rivals, name, taken) {
  labels <- c(taken, names(rivals))
  named <- length(labels) == length(taken) + length(rivals) && all(nzchar(labels))
  if (!is.list(rivals) || !all(vapply(rivals, is.function, TRUE)) || !named) {
    refuse(name, "a named list of functions, as in list(mine = f)", rivals)
  }
  if (anyDuplicated(labels)) {
    abort("The name ", quoted(labels[duplicated(labels)][1]), " in ", quoted(name), " is taken.")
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
  given <- if (is.null(colnames(covariance))) rownames(covariance) else colnames(covariance)
  if (setequal(given, make.names(assets))) assets <- make.names(assets)
  if (any(given %in% assets)) match_names(given, assets, "its result")
  order_by_name(covariance, assets, "its result")
}
