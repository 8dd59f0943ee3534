# What the pictures share.

# Okabe and Ito's palette, and four more of Tol's.
group_colours <- c(
  "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#444444", "#F0E442", "#332288",
  "#999933", "#882255", "#44AA99"
)

check_colours <- function(colours) {
  defaults <- list(positive = "#0065A8", negative = "#D14900")
  if (is.null(colours)) return(defaults)
  valid <- function(x) tryCatch(ncol(grDevices::col2rgb(x)) > 0, error = function(e) FALSE)
  known <- names(colours) %in% c(names(defaults), "groups")
  if (length(known) == 0 || !all(known, vapply(colours, valid, logical(1)))) {
    refuse("colours", "a list of colours named `positive`, `negative` or `groups`", colours)
  }
  utils::modifyList(defaults, as.list(colours))
}

# A plot of one panel restores all but its place, so that it can be one of the user's panels.
keeping_par <- function(panels, code) {
  axes <- c("xlog", "usr", "xaxp", "yaxp")
  kept <- c(if (panels) c("mfrow", "oma"), "cex", "mex", "mar", "mgp", axes)
  previous <- graphics::par(kept)
  on.exit(graphics::par(previous))
  if (!panels) open_figure()
  code
}

# Goes on to the next figure and stays there. Until then par("fin") is the size of the last one.
open_figure <- function() {
  margins <- graphics::par(mar = numeric(4))
  graphics::plot.new()
  graphics::par(c(margins, new = TRUE))
}

# par("csi") would lag behind a change of `cex` until the next plot.
line_inches <- function() graphics::par("cin")[2] * graphics::par("cex")

label_lines <- function(labels, cex = 1) {
  max(0, graphics::strwidth(as.character(labels), "inches", cex = cex)) / line_inches()
}

# Text that any device can draw.
printable <- function(labels) {
  labels <- as.character(labels)
  ifelse(validEnc(labels) & !is.na(labels), labels, encodeString(labels))
}

# Shortens only the labels that are wider than `inches`.
fit_labels <- function(labels, inches, cex = 1) {
  labels <- printable(labels)
  share <- inches / pmax(graphics::strwidth(as.character(labels), "inches", cex = cex), 1e-9)
  cut <- share < 1
  labels[cut] <- paste0(substr(labels[cut], 1, pmax(1, nchar(labels[cut]) * share[cut] - 3)), "...")
  as.character(labels)
}

# In the top left corner of the figure, or of the `whole` page.
stamp_unless <- function(converged, whole = FALSE) {
  if (!isFALSE(converged)) return(invisible())
  frame <- if (whole) "ndc" else "nfc"
  graphics::text(
    graphics::grconvertX(0.005, frame), graphics::grconvertY(0.995, frame), "NOT CONVERGED",
    adj = c(0, 1), col = "#C00000", font = 2, cex = 0.7, xpd = NA
  )
}

check_main <- function(main) {
  if (!is.null(main) && !is_string(main)) refuse("main", "a string", main)
  main
}

draw_title <- function(main, otherwise, line) {
  middle <- graphics::grconvertX(0.5, "nfc")
  size <- 1.2 * graphics::par("cex")
  graphics::mtext(main %||% otherwise, line = line, at = middle, font = 2, cex = size)
}

# Each pair's label, in at most so many `inches`. The mark between its names is in none of them.
pair_labels <- function(from, to, inches, cex) {
  from <- printable(from)
  to <- printable(to)
  unused <- function(mark) !any(grepl(mark, c(from, to), fixed = TRUE))
  mark <- Find(unused, c("-", "&", "|", "~")) %||% "<->"
  width <- function(text) graphics::strwidth(text, "inches", cex = cex)
  inches <- inches - width(paste0(" ", mark, " ")) - 0.01
  fitted <- function(one, other) fit_labels(one, pmax(inches / 2, inches - width(other)), cex)
  paste(fitted(from, to), mark, fitted(to, from))
}
