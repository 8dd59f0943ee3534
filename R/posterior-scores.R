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

# Those residuals are about the population's effects. This takes each person's deviations from those
# out of the cells that are seen, since they would pass for noise that weakens every edge.
with_own_effects <- function(moments, fit) {
  if (!is_multilevel(fit) || lag_count(fit$data) == 0) return(moments)
  own <- seq_len(dimension(fit))
  series <- fit$data$series
  deviations <- own_values(fit, "effects") - c(mean_effects(fit))
  explained <- own_products(moments$seen[, -own], deviations, moments$subjects)
  explained[is.na(in_slots(fit$data$values, series)[modelled_slots(series), ])] <- 0
  before <- crossprod(moments$seen)
  moments$seen[, own] <- moments$seen[, own] - explained
  moments$scatter <- moments$scatter - before + crossprod(moments$seen)
  moments
}

# The same moments for people's means, of which the rows show only a part.
between_moments <- function(fit) {
  units <- people_tables(fit$data, 0)$people$units
  at <- part_places(latent_layout(fit), "between_scatter")
  scatter <- unname(unpack(pooled_mean(fit, "latent_mean", at), fit$data$names)) * tcrossprod(units)
  seen <- scale(own_levels(fit), scale = FALSE)
  list(
    scatter = scatter, seen = seen, dof = nrow(seen) - 1,
    all_seen = all(colSums(seen^2) > 0.9 * diag(scatter))
  )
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
