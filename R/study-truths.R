# The true precision matrices of a simulation study.

# A named list, each the name of one of the paper's designs or a user's own matrix.
read_designs <- function(designs) {
  if (is.character(designs) && !is.matrix(designs)) {
    return(as.list(stats::setNames(nm = check_choices(designs, "designs", design_names))))
  }
  if (!identical(class(designs), "list")) designs <- list(own = designs)
  labels <- names(designs) %||% ""
  if (length(designs) == 0 || !all(nzchar(labels)) || anyDuplicated(labels)) {
    refuse("designs", "names of designs, a matrix, a fit, or a list with a name for each", designs)
  }
  lapply(designs, function(design) {
    if (is_string(design)) return(check_choice(design, "designs", design_names))
    if (inherits(design, "ggm_fit")) return(selected_precision(check_fit(design, "designs")))
    check_width(NCOL(design), "designs")
    check_positive_definite(design, "designs")
  })
}

# A fit's posterior mean, with the unselected pairs at zero. Where that leaves the smallest
# eigenvalue of its correlations under half of what it was, the diagonal makes that up.
selected_precision <- function(fit) {
  whole <- precision_matrix(fit)
  sparse <- whole * from_pairs(select_pairs(fit), TRUE, fit$data$names)
  least <- function(x) min(eigen(stats::cov2cor(x), symmetric = TRUE, only.values = TRUE)$values)
  lacking <- least(whole) / 2 - least(sparse)
  if (lacking <= 0) return(sparse)
  inform(
    "design", "Without its unselected pairs the fit's matrix is singular or nearly so, so its ",
    "diagonal is raised by ", percent(lacking), ", which weakens every edge by as much."
  )
  sparse + diag(lacking * diag(sparse))
}

# A row for each `design` and size. A matrix has its own `p`, and the sizes recycle.
study_sizes <- function(designs, p, n) {
  count <- max(length(p), length(n))
  if (min(length(p), length(n)) == 0 || any(count %% c(length(p), length(n)) != 0)) {
    abort("argument", "`p` and `n` must have the same length, or one must recycle to the other's.")
  }
  sizes <- data.frame(
    p = vapply(p, check_count, 1L, "p"), n = vapply(n, check_count, 1L, "n", fewest_rows)
  )
  cases <- merge(data.frame(design = names(designs)), sizes)
  own <- vapply(designs, is.matrix, TRUE)[cases$design]
  cases$p[own] <- vapply(designs[cases$design[own]], ncol, 1L)
  Map(true_matrix, designs[cases$design], cases$p) # refuses a bad size before any work is done
  cases[!(own & duplicated(cases)), ]
}

true_matrix <- function(design, p) if (is.matrix(design)) design else ggm_design(design, p)

# The coverage of the intervals in a study.
study_level <- 0.9

# The shares of the true edges and of the true zeros that lie within their credible and their
# debiased intervals.
interval_coverage <- function(fit, truth) {
  network <- pair_network(fit)
  at <- which(network$free)
  true <- -stats::cov2cor(truth)[pair_cells(ncol(truth))][at]
  credible <- edge_intervals(
    network, at, if (is.null(interval_obstacle(fit, study_level))) study_level
  )
  debiased <- debias_edges(network, at, study_level)
  shares <- function(lower, upper) {
    within <- lower <= true & true <= upper
    c(share_of(within[true != 0]), share_of(within[true == 0]))
  }
  found <- c(shares(credible[, 1], credible[, 2]), shares(debiased$lower, debiased$upper))
  stats::setNames(as.list(found), coverage_names)
}

coverage_names <- c(
  "coverage_edges", "coverage_zeros", "debiased_coverage_edges", "debiased_coverage_zeros"
)

share_of <- function(flags) if (length(flags) > 0) mean(flags) else NA_real_
