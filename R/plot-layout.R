#' Coordinates for a network
#'
#' Places the variables so that strong edges, of either sign, are short, and no two nodes are too
#' close. Given several fits, it uses the edges of all of them, so that their plots can be compared
#' node by node, and it carries one scale for their edges. A fit with `lags` is placed by both of
#' its networks. It uses no random numbers and no other package.
#'
#' @param fit A `ggm_fit`.
#' @param ... More fits with the same variables.
#' @param rule,level As in [select_graph()].
#' @return A matrix with a named row for each variable and the columns `x` and `y`, for the `layout`
#'   of [plot.ggm_fit()]. Linked variables lie within the unit circle. If more than three have no
#'   edge, those stand in rows beneath it.
#' @examples
#' x <- simulate_ggm(120, ggm_design("ar2", 10), seed = 1)
#' first <- fit_ggm(x[1:60, ], seed = 1)
#' second <- fit_ggm(x[61:120, ], seed = 2)
#' layout <- network_layout(first, second)
#'
#' previous <- par(mfrow = c(1, 2))
#' plot(first, layout = layout)
#' plot(second, layout = layout)
#' par(previous)
#' @export
network_layout <- function(fit, ...,
                           rule = c("probability", "fdr", "interval", "threshold", "inclusion"),
                           level = NULL) {
  names <- check_fit(fit)$data$names
  sizes <- lapply(list(fit, ...), function(one) {
    one <- check_fit(one, "...")
    place <- match_names(one$data$names, names, "...")
    graphs <- lapply(fit_networks(one), edge_matrix, rule, level)
    Reduce(pmax, lapply(graphs, undirected))[place, place]
  })
  structure(
    place_nodes(Reduce(pmax, sizes)), limits = if (length(sizes) > 1) edge_scale(unlist(sizes))
  )
}

# The size of each pair's larger link, without loops.
undirected <- function(graph) `diag<-`(pmax(abs(graph), t(abs(graph))), 0)

# The nodes that get no place in the network itself.
set_aside <- function(sizes) {
  alone <- rowSums(sizes != 0) == 0
  alone & sum(alone) > 3 & !all(alone)
}

place_nodes <- function(sizes, aside = set_aside(sizes)) {
  z <- complex(nrow(sizes))
  z[!aside] <- spring_layout(sizes[!aside, !aside, drop = FALSE])
  across <- max(10, ceiling(4 * sqrt(sum(aside))))
  k <- seq_len(sum(aside)) - 1
  z[aside] <- complex(
    real = k %% across - (min(across, sum(aside)) - 1) / 2, imaginary = -(k %/% across)
  ) * 2 / across - 1.25i
  structure(cbind(x = Re(z), y = Im(z)), dimnames = list(rownames(sizes), c("x", "y")))
}

# Points are complex numbers. All repel each other, edges pull by their size, and a pull to the
# centre packs separate pieces into a disc, of radius about sqrt(p).
spring_layout <- function(sizes) {
  p <- nrow(sizes)
  if (p == 1) return(0i)
  ends <- which(sizes > 0, arr.ind = TRUE)
  stiffness <- (sizes[ends] / max(sizes, 1e-9))^1.5
  stiffness <- stiffness * 2.5 / sqrt(mean(stiffness^2)) / sqrt(max(1, nrow(ends) / p))
  z <- starting_layout(sizes)
  steps <- if (p <= 600) 250 else 60
  for (heat in sqrt(p) * 0.1^seq(0.7, 2.5, length.out = steps)) {
    force <- repulsion(z, function(squares) 1 / squares) - z
    if (nrow(ends) > 0) {
      along <- z[ends[, 2]] - z[ends[, 1]]
      gradients <- rowsum(stiffness * Mod(along) * cbind(Re(along), Im(along)), ends[, 1])
      linked <- as.integer(rownames(gradients))
      force[linked] <- force[linked] + complex(real = gradients[, 1], imaginary = gradients[, 2])
    }
    z <- z + force * pmin(0.3, heat / pmax(Mod(force), 1e-9))
  }
  room <- 1.25 * max(Mod(z - mean(z))) / sqrt(p)
  for (step in 1:40) {
    z <- z + repulsion(z, function(squares) 0.4 * pmax(0, room / sqrt(squares) - 1))
  }
  z <- z - complex(real = mean(range(Re(z))), imaginary = mean(range(Im(z))))
  z / max(Mod(z))
}

# The sum over the other points of weight(squared distance) times the step from them.
repulsion <- function(z, weight) {
  xy <- cbind(Re(z), Im(z))
  squares <- tcrossprod(cbind(-2 * xy, Mod(z)^2, 1), cbind(xy, 1, Mod(z)^2))
  weights <- weight(abs(squares) + 1e-9)
  dim(weights) <- dim(squares)
  diag(weights) <- 0
  sums <- weights %*% cbind(xy, 1)
  z * sums[, 3] - complex(real = sums[, 1], imaginary = sums[, 2])
}

# Each connected piece by classical scaling of its path lengths, which leaves chains and rings
# untangled. The pieces lie along a spiral, the largest in the middle.
starting_layout <- function(sizes) {
  p <- nrow(sizes)
  piece <- stats::cutree(stats::hclust(stats::as.dist(1 - (sizes > 0)), "single"), h = 0.5)
  spiral <- function(k) sqrt(k) * exp(2.39996i * k)
  z <- complex(p)
  placed <- 0
  for (members in split(seq_len(p), piece)[order(-tabulate(piece))]) {
    m <- length(members)
    own <- 0.05 * spiral(seq_len(m))
    if (m > 3) {
      links <- sizes[members, members]
      paths <- if (m <= 600) path_lengths(links) else 1 - links - diag(m)
      xy <- cbind(suppressWarnings(stats::cmdscale(paths)), 0, 0)
      own <- own + complex(real = xy[, 1], imaginary = xy[, 2]) * 0.7 * sqrt(m) / max(abs(xy), 1e-9)
    }
    z[members] <- own + if (placed > 0) spiral(placed + m / 2) else 0
    placed <- placed + m
  }
  z
}

path_lengths <- function(sizes) {
  paths <- unname(1 / sizes)
  diag(paths) <- 0
  for (k in seq_len(nrow(paths))) paths <- pmin(paths, outer(paths[, k], paths[k, ], `+`))
  paths
}

# The user's coordinates for the `shown` variables among `names`.
check_layout <- function(layout, names, shown) {
  if (identical(layout, "circle")) {
    angle <- 2 * pi * (seq_along(shown) - 1) / length(shown)
    return(cbind(sin(angle), cos(angle)))
  }
  if (is.data.frame(layout)) layout <- as.matrix(layout)
  if (!is.matrix(layout) || ncol(layout) != 2 || !is_finite_vector(layout, length(layout))) {
    refuse("layout", "\"circle\", or a matrix of two columns as network_layout() gives", layout)
  }
  rownames(layout) <- if (any(rownames(layout) %in% names)) rownames(layout)
  rows <- stats::setNames(seq_len(nrow(layout)), rownames(layout))
  layout[by_variable(rows, names, "layout", shown), , drop = FALSE]
}
