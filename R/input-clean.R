# What reading a file leaves in a table of variables: further rows of headers, empty columns, and
# markers for missing cells. Tables of prices have their own care.

as_clean_table <- function(x, name) {
  table <- as_table(x, name)
  if (is.numeric(x) || table$is_vector) return(table)
  table <- skip_header_rows(table)
  empty <- is_empty_artefact(table$columns)
  if (all(empty)) return(table)
  note_left_out(names(table$columns)[empty], "came without a header or values,")
  table$columns <- table$columns[!empty]
  table
}

is_empty <- function(columns) vapply(columns, function(x) all(is_blank(x)), TRUE)

# Spreadsheets leave columns without a header or any content.
is_empty_artefact <- function(columns) {
  blank <- is_blank_header(names(columns))
  replace(blank, blank, is_empty(columns[blank]))
}

# The rows above the data: those down to a survey tool's row of import ids, or down to the last that
# has words where the rows below have numbers.
count_header_rows <- function(table) {
  text <- Filter(is_text, table$columns)
  top <- seq_len(max(0, min(10, table$rows - fewest_rows)))
  if (length(text) < max(1, 0.8 * sum(!is_empty_artefact(table$columns)))) return(0)
  cells <- do.call(cbind, lapply(text, function(x) plain_text(utils::head(x, 200))))
  ids <- row(cells)[grepl("^\\{.{0,3}ImportId", cells) & row(cells) %in% top]
  if (length(ids) > 0) return(max(ids))
  filled <- array(!is_missing_text(cells), dim(cells))
  words <- filled & is.na(text_to_number(cells))
  numeric <- colSums(words[-top, , drop = FALSE]) == 0 & colSums(filled & !words) > 0
  share <- function(flags) rowMeans(flags[top, numeric, drop = FALSE])
  depth <- max(0, which(share(words) > 0.5))
  data <- share(filled) > 0.8 & share(words) == 0
  if (any(data[seq_len(depth)])) 0 else depth
}

# The table without its first `depth` rows, which it keeps as a list of text: its `top`.
cut_top <- function(table, depth) {
  top <- seq_len(depth)
  table$top <- lapply(top, function(k) {
    cells <- vapply(table$columns, function(x) as.character(x[k]), "", USE.NAMES = FALSE)
    replace(cells, is_missing_text(cells), NA)
  })
  table$columns <- lapply(table$columns, `[`, -top)
  table$index <- table$index[-top]
  table$row_numbers <- table$row_numbers[-top]
  replace(table, "rows", table$rows - depth)
}

# Under a title, the real header is the first full row of those that are skipped.
skip_header_rows <- function(table) {
  depth <- count_header_rows(table)
  if (depth == 0) return(table)
  table <- cut_top(table, depth)
  titled <- mean(is_blank_header(names(table$columns))) >= 0.5
  inform(
    "left_out", "Skipped ", counted(depth, "extra header row"), " of ", quoted(table$name),
    if (titled) ", and took the columns' names from there", "."
  )
  table$columns <- lapply(table$columns, function(x) {
    if (is.ordered(x)) droplevels(x) else if (is_text(x)) recover_numbers(as.character(x)) else x
  })
  header <- table$top[[which.min(vapply(table$top, function(row) sum(is.na(row)), 1))]]
  if (titled) names(table$columns) <- variable_names(header, length(header))
  table
}

# "None" is an answer, unless it stands among numbers.
is_no_answer <- function(x) is_blank(x) & !tolower(plain_text(x)) %in% "none"

# Text that is numbers becomes numbers, and markers such as "n/a" become NA. A factor of whole
# numbers without markers was made on purpose, and stays.
clean_cells <- function(table) {
  text <- which(vapply(table$columns, is_text, TRUE))
  marked <- character()
  for (j in text) {
    x <- table$columns[[j]]
    numbers <- if (is.ordered(x)) x else recover_numbers(x)
    meant <- is.factor(x) && is_whole(numbers) && !any(is_blank(levels(x)))
    dated <- is.numeric(numbers) && looks_like_dates(x)
    cleaned <- if (is.numeric(numbers) && !meant && !dated) numbers else x
    if (is_text(cleaned)) cleaned[is_no_answer(x)] <- NA
    marked <- union(marked, trimws(plain_text(unique(x[is.na(cleaned) & !is.na(x)]))))
    table$columns[[j]] <- cleaned
  }
  marked <- encodeString(setdiff(marked, ""), quote = "\"")
  if (length(marked) > 0) {
    inform(
      "missing", "In ", quoted(table$name), ", cells that hold ", enumerate(marked),
      " count as missing."
    )
  }
  table
}
