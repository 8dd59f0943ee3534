#' Plot a fit
#'
#' \describe{
#'   \item{`"network"`}{The selected graph. Positive partial correlations are blue and solid,
#'     negative ones orange and dashed, and wider when stronger. The layout is force-directed where
#'     igraph is installed, and otherwise a circle. Nodes without an edge lie around the rim.}
#'   \item{`"heatmap"`}{The mean partial correlations, ordered by `groups` and then by clustering.}
#'   \item{`"intervals"`}{The strongest pairs, with their credible intervals.}
#'   \item{`"trace"`}{Each chain's stored draws: by default the hyperparameters, the strongest edges
#'     and the entry with the largest R-hat.}
#' }
#' The colours are safe for colour-blind readers, and [par()] is left as it was.
#'
#' @param x A `ggm_fit`.
#' @param type String: the kind of plot.
#' @param groups Character vector or factor with a group for each variable, matched by name if it
#'   has names; or a data frame of variables and their groups, such as [sp500_sectors].
#' @param rule String: the network's [select_graph()] rule.
#' @param level Number or `NULL`: that rule's level, or the intervals' coverage (0.9).
#' @param top Whole number of intervals to draw.
#' @param entries The traces to draw, as for [posterior_draws()].
#' @param labels Flag: name the variables? `NULL` does so for up to 60.
#' @param main String or `NULL`: the title.
#' @param ... Unused.
#' @return `x`, invisibly.
#' @examples
#' tickers <- c("AEP", "DUK", "SO", "BAC", "C", "JPM", "COP", "CVX", "XOM", "KO", "PEP")
#' returns <- as_returns(sp500_prices[c("date", "SP500", tickers)], benchmark = "SP500")
#' fit <- fit_ggm(returns, prior = prior_horseshoe(), seed = 1)
#' plot(fit, groups = sp500_sectors)
#' plot(fit, "heatmap", groups = sp500_sectors)
#' plot(fit, "intervals")
#' plot(fit, "trace")
#' @export
plot.ggm_fit <- function(x, type = c("network", "heatmap", "intervals", "trace"), groups = NULL,
                         rule = "probability", level = NULL, top = 20, entries = NULL,
                         labels = NULL, main = NULL, ...) {
  check_no_dots(...)
  fit <- check_fit(x)
  type <- check_choice(type, "type", c("network", "heatmap", "intervals", "trace"))
  groups <- check_groups(groups, fit$data$names)
  labels <- if (is.null(labels)) dimension(fit) <= 60 else check_flag(labels, "labels")
  if (!is.null(main) && !is_string(main)) refuse("main", "a string", main)
  keeping_par(panels = type == "trace", switch(type,
    network = draw_network(fit, selected_edges(fit, rule, level), groups, labels, main),
    heatmap = draw_heatmap(fit, groups, labels, main),
    intervals = draw_intervals(fit, check_count(top, "top"), level, main),
    trace = draw_traces(fit, entries, main)
  ))
  invisible(x)
}

# A factor with a level for each variable, or NULL.
check_groups <- function(groups, names) {
  if (is.null(groups)) return(NULL)
  if (is.data.frame(groups) && ncol(groups) == 2) {
    groups <- stats::setNames(groups[[2]], groups[[1]])
  }
  if (!is.atomic(groups) || (is.null(names(groups)) && length(groups) != length(names))) {
    refuse("groups", paste("a group for each of the", length(names), "variables"), groups)
  }
  if (!is.null(names(groups))) {
    absent <- setdiff(names, names(groups))
    if (length(absent) > 0) abort("`groups` lacks ", enumerate(quoted(absent)), ". NA will do.")
    groups <- groups[match(names, names(groups))]
  }
  groups <- addNA(factor(groups), ifany = TRUE)
  levels(groups)[is.na(levels(groups))] <- "(none)"
  groups
}

# Okabe and Ito's palette. Past its eight colours, the symbols tell groups apart.
group_colours <- c(
  "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#444444", "#F0E442"
)
positive_colour <- "#0072B2"
negative_colour <- "#D55E00"

# A plot of one panel restores all but its place, so that it can be one of the user's panels.
keeping_par <- function(panels, code) {
  kept <- c(if (panels) c("mfrow", "oma"), "cex", "mex", "mar", "mgp", "usr", "xaxp", "yaxp")
  previous <- graphics::par(kept)
  on.exit(graphics::par(previous))
  code
}

# The lines of margin that these labels need, up to 40% of the figure.
label_lines <- function(labels, cex = 1) {
  inches <- max(0, graphics::strwidth(labels, "inches", cex = cex))
  min(inches, 0.4 * graphics::par("fin")[1]) / graphics::par("csi")
}

draw_intervals <- function(fit, top, level, main) {
  level <- if (is.null(level)) 0.9 else check_fraction(level, "level")
  check_interval(fit, level)
  edges <- edge_table(fit, level, top)
  y <- rev(seq_len(nrow(edges)))
  labels <- paste(shorten(edges$from), "-", shorten(edges$to))
  colours <- ifelse(edges$partial_cor >= 0, positive_colour, negative_colour)
  size <- min(0.85, 0.7 * graphics::par("fin")[2] / graphics::par("csi") / nrow(edges))
  graphics::par(mar = c(3.5, label_lines(labels, size) + 1.5, 3.5, 1), mgp = c(2.2, 0.7, 0))
  graphics::plot(
    range(edges$lower, edges$upper, 0), c(0.5, nrow(edges) + 0.5),
    type = "n", yaxt = "n", ylab = "", bty = "n",
    xlab = paste("Partial correlation, with", percent(level), "interval")
  )
  graphics::title(if (is.null(main)) "Strongest pairs" else main, line = 2)
  graphics::abline(h = y, col = "grey93")
  graphics::abline(v = 0, col = "grey50")
  graphics::axis(2, y, labels, las = 1, tick = FALSE, cex.axis = size, gap.axis = -1)
  graphics::segments(edges$lower, y, edges$upper, y, col = colours, lwd = 2)
  fill <- ifelse(edges$probability >= 0.5, colours, "white")
  graphics::points(edges$partial_cor, y, pch = 21, col = colours, bg = fill)
  graphics::legend(
    "bottom", c("probability 0.5 or more", "under 0.5"),
    pch = c(19, 21), horiz = TRUE, bty = "n", inset = c(0, 1), xpd = NA, cex = 0.8
  )
}

default_traces <- function(fit) {
  ends <- pair_members(strongest_pairs(fit, 3))
  p <- dimension(fit)
  worst <- which.max(fit$diagnostics$rhat[seq_len(packed_size(p))])
  if (length(worst) == 0) worst <- 1
  worst <- if (worst > p) pair_members(worst - p) else list(i = worst, j = worst)
  c(
    hyperparameter_table(fit)$variable, sprintf("partial_cor[%d,%d]", ends$i, ends$j),
    sprintf("omega[%d,%d]", worst$i, worst$j)
  )
}

draw_traces <- function(fit, entries, main) {
  if (is.null(entries)) entries <- default_traces(fit)
  if (NROW(entries) > 12) refuse("entries", "at most 12 traces", entries)
  draws <- posterior_draws(fit, entries)
  variables <- dimnames(draws)$variable
  ends <- entries_by_name(fit, variables)
  names <- shorten(fit$data$names)
  titles <- paste0(variables, ": ", names[ends$i], " - ", names[ends$j])
  titles[is.na(ends$j)] <- variables[is.na(ends$j)]
  sweeps <- fit$settings$warmup + thinning(fit) * seq_len(nrow(draws))
  colours <- rep_len(group_colours, ncol(draws))
  graphics::par(
    mfrow = grDevices::n2mfrow(length(variables)), mar = c(3, 3.5, 2, 1), mgp = c(1.8, 0.6, 0),
    oma = c(1.5, 0, if (is.null(main)) 0 else 2, 0)
  )
  for (k in seq_along(variables)) {
    graphics::matplot(
      sweeps, matrix(draws[, , k], nrow(draws)),
      type = "l", lty = 1, col = grDevices::adjustcolor(colours, 0.7), las = 1, bty = "l",
      xlab = "Sweep", ylab = "", main = titles[k], cex.main = 0.95, font.main = 1
    )
  }
  graphics::title(main, outer = TRUE)
  graphics::legend(
    graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(0, "ndc"),
    paste("chain", seq_along(colours)),
    col = colours, lwd = 2, horiz = TRUE, bty = "n", xpd = NA, xjust = 0.5, yjust = 0
  )
}
