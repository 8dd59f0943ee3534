# What the pictures share.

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
