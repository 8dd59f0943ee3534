# The prior of prior_informed(), and the tables of terms on which src/priors/informed.cpp regresses.
#
# Its `knowledge` is a named list of sources, each with its `kind` and the `names` of its variables:
#   groups  the `labels` of those
#   like    see like_knowledge()
#   pairs   the `value` of the pairs `i` and `j`, which number those. Any other pair of them has 0
# A user's `groups` can be read only beside the data, and wait for read_prior().
informed_prior <- function(knowledge, groups = NULL) {
  terms <- make.unique(c("all", names(knowledge)), "_")
  names(knowledge) <- terms[-1]
  signed <- c(sprintf("scale_%s", terms[-1]), paste0("mean_", terms))
  starts <- stats::setNames(c(numeric(length(knowledge)), mean_priors(knowledge)$centres), signed)
  told <- c(if (!is.null(groups)) "groups", terms[-1])
  prior <- new_prior(
    "informed", "informed horseshoe", list(diagonal_rate = NULL), c(global_scale = 0.01, starts),
    tolerance = stats::setNames(rep(0.02, length(signed)), signed),
    summary = if (length(told) > 0) paste("told", toString(told)) else "one mean for all pairs"
  )
  prior[c("knowledge", "groups", "signed")] <- list(as.list(knowledge), groups, signed)
  prior
}

is_informed <- function(prior) !is.null(prior$knowledge)

# Of the Student-t priors of the means' coefficients, the first of which is for all pairs.
mean_priors <- function(knowledge) {
  like <- c(FALSE, vapply(unname(knowledge), function(source) source$kind == "like", TRUE))
  list(centres = ifelse(like, 0.5, 0), spreads = ifelse(like, 0.5, 2))
}

# The tables U of the `scales` and M of the `means`, with a row for each pair, and those priors. The
# variables have these `sds` on the prior's scale.
prior_terms <- function(prior, names, sds, zeros) {
  cells <- pair_cells(length(names))
  everyone <- list(kind = "groups", names = names, labels = character(length(names)))
  terms <- lapply(c(list(everyone), prior$knowledge), source_terms, names)
  table <- function(part) {
    values <- matrix(vapply(terms, function(term) term[[part]][cells], 0 * cells), length(cells))
    values[zeros, ] <- 0
    values
  }
  means <- table("mean") / tcrossprod(sds)[cells]
  c(list(scales = table("scale"), means = means), mean_priors(prior$knowledge))
}

# A source's matrices of `mean` and `scale` for the variables `names`.
source_terms <- function(source, names) {
  at <- match(names, source$names)
  if (source$kind == "like") return(like_terms(source, at))
  if (source$kind == "groups") {
    labels <- source$labels[at]
    return(link_terms(zero_gaps(outer(labels, labels, `==`))))
  }
  values <- outer(0 * at, 0 * at)
  ends <- cbind(match(source$i, at), match(source$j, at))
  known <- stats::complete.cases(ends)
  values[rbind(ends[known, ], ends[known, 2:1])] <- source$value[known]
  pair_terms(values)
}

# M_ij = -x_ij / sqrt(k_i k_j), with k_i = 1 + sum_j |x_ij|. In a group, k is its size.
link_terms <- function(x, scale = x) {
  diag(x) <- 0
  list(mean = -x / sqrt(tcrossprod(1 + rowSums(abs(x)))), scale = scale + 0)
}

# Links are in units of their root mean square, and their size is what makes an edge likelier. Any
# other values are centred, in units of two sds. None counts for more than 3.
pair_terms <- function(values) {
  seen <- stats::na.omit(values[upper.tri(values)])
  if (all(seen == 0)) return(link_terms(array(0, dim(values))))
  bounded <- function(x) pmax(pmin(zero_gaps(x), 3), -3)
  if (mean(seen == 0) >= 0.5 || all(seen %in% 0:1) || all(seen == seen[1])) {
    x <- bounded(values / sqrt(mean(seen[seen != 0]^2)))
    return(link_terms(x, abs(x)))
  }
  link_terms(bounded((values - mean(seen)) / (2 * stats::sd(seen))))
}

# M is the other fit's Omega, without the variables that the data lack. U is the log of its sds.
like_terms <- function(source, at) {
  shared <- which(!is.na(at))
  mean <- scale <- matrix(0, length(at), length(at))
  if (length(shared) < 2) return(list(mean = mean, scale = scale))
  own <- at[shared]
  omega <- unpack(source$mean, source$names)
  mean[shared, shared] <- if (length(own) == ncol(omega)) {
    omega[own, own]
  } else {
    chol2inv(chol(chol2inv(chol(omega))[own, own]))
  }
  logs <- log(unpack(source$sd, source$names)[own, own])
  scale[shared, shared] <- logs - mean(logs[upper.tri(logs)])
  list(mean = mean, scale = scale)
}
