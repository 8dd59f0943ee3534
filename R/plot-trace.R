# The hyperparameters, the strongest edges, and the entry with the largest R-hat.
default_traces <- function(network) {
  fit <- network$fit
  strongest <- strongest_edges(network, 3)
  if (network$name != "contemporaneous") {
    worst <- which.max(fit$diagnostics$rhat[network$places(TRUE)])
    places <- network$places(union(strongest, worst))
    return(extra_names(fit)[places - packed_size(dimension(fit))])
  }
  ends <- pair_members(strongest)
  p <- dimension(fit)
  worst <- max(1, which.max(fit$diagnostics$rhat[seq_len(packed_size(p))]))
  worst <- if (worst > p) pair_members(worst - p) else list(i = worst, j = worst)
  c(
    hyperparameter_table(fit)$variable, sprintf("partial_cor[%d,%d]", ends$i, ends$j),
    sprintf("omega[%d,%d]", worst$i, worst$j)
  )
}

draw_traces <- function(fit, entries, style) {
  main <- style$main
  if (NROW(entries) > 12) refuse("entries", "at most 12 traces", entries)
  draws <- posterior_draws(fit, entries)
  variables <- dimnames(draws)$variable
  ends <- entries_by_name(fit, variables)
  names <- style$text
  sweeps <- fit$settings$warmup + thinning(fit) * seq_len(nrow(draws))
  colours <- rep_len(group_colours, ncol(draws))
  graphics::par(
    mfrow = grDevices::n2mfrow(length(variables)), mar = c(3, 3.5, 2, 1), mgp = c(1.8, 0.6, 0),
    oma = c(1.5, 0, if (is.null(main)) 0.6 else 2, 0)
  )
  for (k in seq_along(variables)) {
    graphics::matplot(
      sweeps, matrix(draws[, , k], nrow(draws)),
      type = "l", lty = 1, col = grDevices::adjustcolor(colours, 0.7), las = 1, bty = "l",
      xlab = "Sweep", ylab = ""
    )
    title <- variables[k]
    if (!is.na(ends$j[k])) {
      room <- graphics::par("pin")[1] - graphics::strwidth(title, "inches")
      title <- paste0(title, ": ", pair_labels(names[ends$i[k]], names[ends$j[k]], room, 0.95))
    }
    graphics::title(title, cex.main = 0.95, font.main = 1)
  }
  graphics::title(main, outer = TRUE)
  graphics::legend(
    graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(0, "ndc"),
    paste("chain", seq_along(colours)),
    col = colours, lwd = 2, horiz = TRUE, bty = "n", xpd = NA, xjust = 0.5, yjust = 0
  )
}
