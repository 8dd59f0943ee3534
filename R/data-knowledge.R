# Reading what a prior is told of the pairs (see prior-terms.R), and matching it to the data.

# The prior, ready for these data and any part of them.
read_prior <- function(prior, data) {
  if (!is_informed(prior)) return(prior)
  names <- data$names
  if (!identical(prior$variables, names)) {
    knowledge <- c(group_knowledge(prior$groups, names), prior$knowledge)
    knowledge <- Map(match_source, knowledge, names(knowledge), list(names))
    prior <- informed_prior(knowledge)
    prior$variables <- names
  }
  for (term in names(prior$knowledge)) warn_of_seen_rows(prior$knowledge[[term]]$rows, data, term)
  prior
}

match_source <- function(source, term, names, subject = paste("The prior's", quoted(term))) {
  if (anyDuplicated(names)) abort("name", "The variables' names repeat, so no prior can know them.")
  if (is.null(source$names)) {
    if (source$size != length(names)) {
      abort("name", quoted(term), " has no names, so it must be as wide as the data.")
    }
    source$names <- names
  }
  lacking <- setdiff(names, source$names)
  if (length(lacking) > length(names) - 2) {
    abort(
      "name", subject, " knows no pair of the data's variables. It has ",
      enumerate(quoted(source$names), 3), ", and the data have ", enumerate(quoted(names), 3), "."
    )
  }
  strangers <- setdiff(source$names, names)
  if (length(lacking) > 0 && (source$kind != "pairs" || length(strangers) > 0)) {
    inform(
      "prior", subject, " says nothing of ", enumerate(quoted(lacking)), ".",
      if (source$kind == "pairs") paste0(" The data lack its ", enumerate(quoted(strangers)), ".")
    )
  }
  source
}

# A source for each grouping that tells some pairs of the variables from others.
group_knowledge <- function(groups, names) {
  if (is.null(groups)) return(list())
  sources <- lapply(read_groupings(groups, names), function(labels) {
    if (is.null(names(labels))) labels <- `names<-`(by_variable(labels, names, "groups"), names)
    keys <- names(labels)
    labels <- trimws(as.character(labels))
    known <- !is.na(labels) & nzchar(labels) & !duplicated(cbind(keys, labels))
    twice <- intersect(keys[known][duplicated(keys[known])], names)
    if (length(twice) > 0) abort("group", "`groups` has two groups for ", quoted(twice[1]), ".")
    list(kind = "groups", names = keys[known], labels = labels[known])
  })
  is_idle <- function(source) {
    labels <- source$labels[source$names %in% names]
    warn_of_spellings(unique(labels), "groups")
    one_for_all <- length(sources) > 1 && sum(labels == labels[1]) == length(names)
    length(source$labels) == 0 || (length(labels) >= 2 && !anyDuplicated(labels)) || one_for_all
  }
  idle <- vapply(sources, is_idle, TRUE)
  reason <- paste(
    "No two variables share a group, or all do, in", enumerate(quoted(names(sources)[idle]))
  )
  if (all(idle)) abort("group", reason, ".")
  if (any(idle)) inform("prior", reason, ", so the prior leaves that out.")
  sources[!idle]
}

# A named list of labels for the variables, which have names of their own or else go by place.
read_groupings <- function(groups, names) {
  several <- length(dim(groups)) == 2 && nrow(groups) > 1 &&
    !all(c("node", "community") %in% colnames(groups))
  if (!several) return(list(groups = as_labels(groups, names)))
  table <- read_named_table(groups, names, "groups", numeric = FALSE)
  if (length(table$values) == 0) refuse("groups", "a table of names and their groups", groups)
  lapply(table$columns[table$values], stats::setNames, table$key$names)
}

pair_knowledge <- function(pairs) {
  has_text <- (is.data.frame(pairs) || is.matrix(pairs)) && is.character(as.matrix(pairs))
  if (all(c("from", "to") %in% colnames(pairs)) || (has_text && ncol(pairs) >= 2)) {
    return(listed_pairs(pairs))
  }
  pairs <- check_symmetric(pairs, "pairs")
  names <- matrix_names(pairs)
  if (anyDuplicated(names)) abort("name", "The variables' names repeat in `pairs`.")
  if (!is.null(rownames(pairs)) && !identical(rownames(pairs), names)) {
    abort("name", "`pairs` must have the same names on its rows and its columns.")
  }
  ends <- which(pairs != 0 & upper.tri(pairs), arr.ind = TRUE, useNames = FALSE)
  list(
    kind = "pairs", names = names, size = ncol(pairs), i = ends[, 1], j = ends[, 2],
    value = pairs[ends]
  )
}

listed_pairs <- function(pairs) {
  table <- as.data.frame(pairs)
  if (nrow(table) == 0) abort("argument", "`pairs` lists no pair. Leave it out.")
  keys <- if (all(c("from", "to") %in% names(table))) match(c("from", "to"), names(table)) else 1:2
  value <- if (ncol(table) == 2) rep(1, nrow(table)) else table[-keys][[1]]
  if (ncol(table) > 3 || !(is.numeric(value) || is.logical(value)) || !all(is.finite(value))) {
    refuse("pairs", "a table of `from`, `to` and at most one column of finite numbers", pairs)
  }
  ends <- vapply(table[keys], as_tickers, character(nrow(table)))
  if (anyNA(ends)) abort("name", "`pairs` has a missing name. Drop that row.")
  names <- unique(c(ends))
  ends <- matrix(match(ends, names), ncol = 2)
  found <- data.frame(i = pmin(ends[, 1], ends[, 2]), j = pmax(ends[, 1], ends[, 2]), value)
  found <- unique(found[found$i != found$j, ])
  twice <- anyDuplicated(found[c("i", "j")])
  if (twice > 0) {
    pair <- paste(quoted(names[unlist(found[twice, 1:2])]), collapse = " and ")
    abort("argument", "`pairs` has two values for ", pair, ". Give each pair one.")
  }
  c(list(kind = "pairs", names = names), found)
}

# Coarse items give equal rows by chance, about as often as they do among the `rows` themselves.
warn_of_seen_rows <- function(rows, data, term) {
  columns <- intersect(colnames(rows), data$names)
  if (length(columns) == 0 || is.null(data$values)) return(invisible())
  fingerprints <- function(x) {
    x <- x[, columns, drop = FALSE]
    do.call(paste, as_columns(signif(x[rowSums(x != 0, na.rm = TRUE) > 0, , drop = FALSE], 10)))
  }
  old <- fingerprints(rows)
  new <- fingerprints(data_matrix(data))
  chance <- mean(old %in% old[duplicated(old)])
  seen <- sum(new %in% old)
  if (seen < 2 || seen <= length(new) * chance + 4 * sqrt(length(new) * chance)) return(invisible())
  warn(
    "overlap", "The fit in the prior's ", quoted(term), " has seen ", counted(seen, "row"),
    " of these data. They would count twice, and make the result too sure. Fit it to other rows."
  )
}
