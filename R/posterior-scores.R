# The moments of a fit's residuals e, and of the lagged values x before them, from which
# posterior-debiased.R takes its steps. What the rows do not show is averaged over.

# The sweeps over those cells that are discarded, and then averaged.
cell_sweeps <- list(discarded = 15, kept = 100)

# For the modelled rows of cbind(e, x), weighted and clear of the means and covariates:
#   scatter   the mean of their scatter matrix
#   seen      the mean of the rows themselves, which is the part of them that the data show. It is
#             NULL for a fit without latent variables or subjects
#   subjects  the number of each row's subject
#   dof       their degrees of freedom
#   all_seen  whether no cell had to be drawn
residual_moments <- function(fit, omega) {
  data <- fit$data
  if (!has_latent(fit) && !has_subjects(data)) {
    scatter <- unname(unpack(data$scatter, data$names))
    return(list(scatter = scatter, dof = degrees_of_freedom(fit), all_seen = TRUE))
  }
  cells <- latent_cells(fit)
  slots <- which(cells$weights > 0)
  subjects <- subject_numbers(data$series, data$rows)
  if (lag_count(data) > 0) subjects <- slot_subjects(data$series)[slots]
  clear <- nuisance_remover(fit, cells$weights[slots], subjects)
  rows_of <- function(cells) {
    lagged <- if (lag_count(data) > 0) lagged_values(cells$values, slots, lag_count(data))
    clear$apply(cbind(cells$z[slots, , drop = FALSE], lagged))
  }
  found <- list(
    subjects = subjects, dof = length(slots) - clear$rank, all_seen = all(is.na(cells$lower))
  )
  if (found$all_seen) {
    return(c(found, list(scatter = crossprod(rows_of(cells)), seen = rows_of(cells))))
  }
  scatter <- seen <- 0
  with_seed(1, for (sweep in seq_len(cell_sweeps$discarded + cell_sweeps$kept)) {
    cells <- redraw_cells(cells, omega)
    if (sweep <= cell_sweeps$discarded) next
    rows <- rows_of(cells)
    scatter <- scatter + crossprod(rows) / cell_sweeps$kept
    seen <- seen + rows / cell_sweeps$kept
  })
  c(found, list(scatter = scatter, seen = seen))
}

# A function to `apply` to the modelled rows, which gives their weighted residuals on the subjects'
# means and the design; and the `rank` of those.
nuisance_remover <- function(fit, weights, subjects) {
  within <- function(x) {
    if (has_subjects(fit$data)) x <- x - group_means(x, subjects, weights = weights)[subjects, ]
    x * sqrt(weights)
  }
  design <- qr(within(chain_tables(fit$data, fit$settings)$design))
  means <- if (has_subjects(fit$data)) length(unique(subjects)) else 0
  list(apply = function(x) qr.resid(design, within(x)), rank = design$rank + means)
}

# How much more often the pairs `i` and `j` are seen together than their own shares would have it.
overlap <- function(fit, i, j) {
  if (gap_count(fit$data) + missing_count(fit) == 0) return(1)
  values <- fit$data$values
  if (lag_count(fit$data) > 0) values <- in_slots(values, fit$data$series)
  together <- crossprod(!is.na(values)) / nrow(values)
  together[cbind(i, j)] / (diag(together)[i] * diag(together)[j])
}
