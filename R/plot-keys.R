# The keys of a network: to its edges, its groups and its shortened labels.

# A fill for each of the `groups`, and the `labels` and `shown` fills of a key to those that are
# `present`. Nobody can tell more than a dozen colours apart, so beyond that the smallest groups
# share white, unless their colours are `chosen`.
group_key <- function(groups, chosen, present = TRUE) {
  if (is.null(groups)) return(list(fills = "white"))
  count <- nlevels(groups)
  named <- rank(-table(groups[present]), ties.method = "first") <= 12 - (count > 12)
  pale <- c(
    "#99CCEE", "#F5CF7A", "#7FD1B0", "#EBB5D3", "#F8F19A", "#F0A07A", "#BBBBBB", "#AFA6E0",
    "#C5D16A", "#C9A78A", "#BDF0F0", "#FFFFFF"
  )
  fills <- if (is.null(chosen)) pale[ifelse(named, cumsum(named), 12)] else rep_len(chosen, count)
  drawn <- seq_len(count) %in% as.integer(groups[present])
  rest <- sum(drawn & !named)
  list(
    fills = fills,
    labels = c(levels(groups)[drawn & named], if (rest > 0) counted(rest, "other group")),
    shown = c(fills[drawn & named], if (rest > 0) "white")
  )
}

# The key gains its `columns` and `lines`, for a page of so many `inches` across.
arrange_group_key <- function(key, inches) {
  count <- length(key$labels)
  # Labels are cut to fit three columns, or fewer if that would make two the same.
  for (columns in rev(seq_len(min(3, max(1, count %/% 3))))) {
    labels <- fit_labels(key$labels, inches / columns - 0.45, 0.75)
    if (!anyDuplicated(labels)) break
  }
  key$labels <- labels
  column <- max(graphics::strwidth(key$labels, "inches", cex = 0.75), 0) + 0.35
  key$columns <- max(1, min(count, floor(inches / column)))
  c(key, list(lines = 0.8 * ceiling(count / key$columns)))
}

draw_group_key <- function(key, x, y, ...) {
  if (length(key$labels) == 0) return(invisible())
  graphics::legend(
    x, y, key$labels, pch = 21, pt.bg = key$shown, pt.cex = 1.4, pt.lwd = 0.6, ncol = key$columns,
    xjust = 0.5, bty = "n", xpd = NA, cex = 0.75, ...
  )
}

# The key to the `groups` of the variables `names`, or NULL. It has the fills of some `ends`: a list
# with the number of a variable for each row of a picture, or NA for a row that is none.
group_marks <- function(groups, names, ends, colours = NULL) {
  if (is.null(groups)) return(NULL)
  shown <- sort(unique(unlist(ends)))
  groups <- check_groups(groups, names, shown)
  key <- arrange_group_key(group_key(groups, colours), graphics::par("fin")[1])
  key$lines <- key$lines + 0.5
  c(key, list(ends = lapply(ends, function(at) key$fills[groups[match(at, shown)]])))
}

# A disc for each end, between a row's label and its panel, and the key beneath.
draw_group_marks <- function(marks, y, size) {
  line <- graphics::xinch(line_inches())
  for (k in seq_along(marks$ends)) {
    fills <- marks$ends[[k]]
    x <- graphics::par("usr")[1] - 0.7 * line * (length(marks$ends) - k + 0.5)
    x <- ifelse(is.na(fills), NA, x)
    graphics::points(x, y, pch = 21, bg = fills, cex = 1.5 * size, lwd = 0.6, xpd = NA)
  }
  draw_group_key(marks, graphics::grconvertX(0.5, "nfc"), graphics::grconvertY(0, "nfc"), yjust = 0)
}

# Every plot takes `groups`, so that one call serves for any result.
note_unused_groups <- function(groups) {
  if (!is.null(groups)) inform("left_out", "The picture has no variables for `groups` to colour.")
}

# Beneath the network: a row for the edges, the groups, and the lines of a `note`.
draw_network_key <- function(key, note, largest, width, style) {
  middle <- graphics::grconvertX(0.5, "nfc")
  line <- line_inches()
  values <- signif(largest * c(1, 0.4, if (!isTRUE(style$unsigned)) c(-0.4, -1)), 1)
  graphics::legend(
    middle, 0, sprintf(if (isTRUE(style$unsigned)) "%g" else "%+g", values),
    col = edge_colours(values / largest, style$colours), lwd = edge_widths(values / largest, width),
    horiz = TRUE, seg.len = 1.5, x.intersp = 0.6, xjust = 0.5, bty = "n", xpd = NA, cex = 0.75
  )
  draw_group_key(key, middle, -0.9 * line)
  if (length(note) > 0) {
    graphics::text(
      middle, -line * (key$lines + 0.9 + 0.8 * seq_along(note)), note,
      cex = 0.7, col = "grey35", xpd = NA
    )
  }
}

# "What: a, b, c" in at most so many `lines`, and otherwise the sentence `instead`.
list_note <- function(what, text, lines, instead) {
  if (length(text) == 0) return(character())
  room <- graphics::par("fin")[1] - 0.3
  note <- paste0(what, ": ", toString(text))
  inches <- graphics::strwidth(note, "inches", cex = 0.7)
  if (inches > 0.9 * lines * room) instead else strwrap(note, 0.95 * nchar(note) * room / inches)
}

# The style with short `text` in place of long, and the entries of a `key` to it. A variable's own
# name serves if that is short. Where there are too many for a key, labels are merely cut.
with_short_labels <- function(style, names) {
  long <- style$labelled & nchar(style$text) > 14
  if (sum(long) > 60) return(replace(style, "text", list(shorten(style$text, 14))))
  stubs <- substr(gsub("[[:space:][:punct:]]", "", style$text), 1, 5)
  stubs <- ifelse(nchar(printable(names)) <= 6, printable(names), stubs)
  stubs[!long] <- style$text[!long]
  clash <- long & stubs %in% stubs[duplicated(stubs)]
  stubs[clash] <- paste0(substr(stubs[clash], 1, 2), which(clash))
  style$key <- paste0(stubs, ": ", style$text)[long]
  replace(style, "text", list(stubs))
}

# The inches that a key to labels takes, on the right of a page that is so `wide`.
label_key_width <- function(key, wide) {
  min(0.38 * wide, max(0, graphics::strwidth(as.character(key), "inches", cex = 0.65) + 0.15))
}

# `frame` is "nfc" for the figure, or "ndc" for the whole page.
draw_label_key <- function(key, inches, frame) {
  if (length(key) == 0) return(invisible())
  size <- graphics::par(if (frame == "nfc") "fin" else "din")
  shares <- (inches - 0.15) / graphics::strwidth(key, "inches", cex = 0.65)
  lines <- unlist(Map(key, shares, f = function(entry, share) {
    if (share > 0.999) entry else strwrap(entry, 0.92 * share * nchar(entry), exdent = 3)
  }))
  room <- (size[2] - 0.6) / line_inches()
  if (length(lines) > room / 0.5) lines <- key
  cex <- min(0.65, room / length(lines))
  steps <- ((length(lines) + 1) / 2 - seq_along(lines)) * cex * line_inches() / size[2]
  graphics::text(
    graphics::grconvertX(1 - (inches - 0.1) / size[1], frame),
    graphics::grconvertY(0.5 + steps, frame), fit_labels(lines, inches - 0.1, cex),
    adj = 0, cex = cex, xpd = NA
  )
}

# A factor, or NULL.
check_groups <- function(groups, names, shown) {
  if (is.null(groups)) return(NULL)
  groups <- by_variable(as_labels(groups, names), names, "groups", shown)
  groups <- addNA(factor(groups), ifany = TRUE)
  levels(groups)[is.na(levels(groups))] <- "(none)"
  groups
}

check_labels <- function(labels, names) {
  if (is.null(labels) || isTRUE(labels) || isFALSE(labels)) return(printable(names))
  if (!is_text(labels)) refuse("labels", "TRUE, FALSE or text for the variables", labels)
  if (!is.null(names(labels))) {
    labels <- c(stats::setNames(as.character(labels), names(labels)), stats::setNames(nm = names))
  }
  printable(as.character(by_variable(labels, names, "labels")))
}
