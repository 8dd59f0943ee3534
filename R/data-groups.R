# The rows of a test of groups, and what may be exchanged between the groups.

fewest_group_subjects <- 3

# A list of the `data`, the factor `group` of their rows, and any factor `pair`. `given` has the
# arguments of fit_ggm(), and `paired`.
read_grouped_rows <- function(x, groups, given) {
  claims <- c(list(groups = groups), given[c("covariates", "subject", "paired", "time")])
  table <- read_table(x, "x", claims)
  # A column of the same file has lost its extra header rows too.
  if (length(table$top) > 0 && NROW(groups) == NROW(x)) groups <- utils::tail(groups, table$rows)
  rows <- read_rows(table, given)
  labels <- joined_columns(table, groups, "groups", rows$kept, "group", function(columns) {
    if (length(columns) > 1) refuse("groups", "a label for each row", groups)
    lapply(columns, label_groups)
  })
  rows$group <- check_group_labels(labels[[1]], rows$kept)
  check_complete_covariates(rows$data$covariates$table)
  if (!is.null(given$subject)) {
    subjects <- check_nested(row_ids(table, given$subject, "subject", rows), rows)
    known <- list(subject = list(subject = subjects))
    series <- read_series(list(rows = length(subjects)), NULL, NULL, 0, known)
    rows$data$series <- arrange_series(series, rep(TRUE, length(subjects)), 0L)
  } else if (!is.null(given$paired)) {
    rows$pair <- check_pairs(row_ids(table, given$paired, "paired", rows), rows)
  } else {
    timed <- rows$data
    series <- read_series(table, NULL, given$time, 0)
    if (!is.null(series)) timed$series <- arrange_series(series, rows$kept, 0L)
    warn_of_dependence(timed, group_design(rows), table, rows$kept, test = TRUE)
  }
  warn_of_crowded_scales(rows)
  rows
}

row_ids <- function(table, given, name, rows) {
  ids <- read_ids(table, given, name)[[1]]
  lacking <- which(is.na(ids) & rows$kept)
  if (length(lacking) > 0) {
    abort("group", quoted(name), " is missing in row ", enumerate(lacking), ".")
  }
  droplevels(ids[rows$kept])
}

check_nested <- function(subjects, rows) {
  members <- table(subjects, rows$group) > 0
  mixed <- rownames(members)[rowSums(members) > 1]
  if (length(mixed) > 0) {
    abort(
      "group", "Each `subject` must lie in one group, and these do not: ", enumerate(quoted(mixed)),
      ". If ids start again in each group, make them distinct. For people who have one row in ",
      "each group, use `paired`."
    )
  }
  few <- colnames(members)[colSums(members) < fewest_group_subjects]
  if (length(few) == 0) return(subjects)
  abort(
    "group", "Whole subjects are exchanged, so each group needs ", fewest_group_subjects, ", and ",
    enumerate(quoted(few)), " has too few."
  )
}

check_pairs <- function(pairs, rows) {
  counts <- table(pairs, rows$group)
  odd <- rownames(counts)[rowSums(counts != 1) > 0]
  if (length(odd) == 0) return(pairs)
  abort(
    "group", "Each id in `paired` needs one row in each group, and these have more or fewer: ",
    enumerate(quoted(odd)), ". Drop them. For many rows from each person, use `subject`."
  )
}

# The groups' indicators and the covariates, whose effects are no dependence between the rows.
group_design <- function(rows) {
  columns <- c(list(group = rows$group), rows$data$covariates$table)
  expand_covariates(columns[lengths(covariate_levels(columns)) != 1])
}

# A scale is short if it has at most so many whole numbers. Its groups' means differ if they are so
# many standard deviations apart, and so many standard errors.
short_scale_rule <- list(values = 7, sds = 0.25, errors = 4)

# Answers that crowd at one end of a scale are less correlated, whatever lies behind them.
warn_of_crowded_scales <- function(rows) {
  is_shifted <- function(x) {
    group <- droplevels(rows$group[!is.na(x)])
    x <- x[!is.na(x)]
    if (!is_whole(x) || length(unique(x)) > short_scale_rule$values) return(FALSE)
    means <- tapply(x, group, mean)
    extremes <- c(which.min(means), which.max(means))
    gap <- diff(means[extremes]) / stats::sd(x)
    error <- sqrt(sum(1 / tabulate(group)[extremes]))
    isTRUE(gap > max(short_scale_rule$sds, short_scale_rule$errors * error))
  }
  shifted <- vapply(as_columns(rows$data$values), is_shifted, TRUE) & !is_ordinal(rows$data)
  if (!any(shifted)) return(invisible())
  warn(
    "ordinal", "The groups' means differ on the short scales of ",
    name_columns(rows$data$names[shifted]), ". Where answers crowd at one end, edges look weaker ",
    "though the network is the same. Set `ordinal`, so that each group has its own cuts."
  )
}
