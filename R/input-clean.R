# What reading a file leaves in a table of variables: further rows of headers, empty columns, and
# markers for missing cells. Tables of prices have their own care.

as_clean_table <- function(x, name) {
  table <- as_table(x, name)
  if (table$is_frame || any(vapply(table$columns, is_text, TRUE))) {
    table <- skip_header_rows(table)
    empty <- is_empty_artefact(table$columns)
    if (all(empty)) return(table)
    note_left_out(names(table$columns)[empty], paste(c("has", "have"), "no header and no values"))
    table$columns <- table$columns[!empty]
  }
  table
}

# Spreadsheets leave columns without a header or any content.
is_empty_artefact <- function(columns) {
  blank <- is_blank_header(names(columns))
  blank[blank] <- vapply(columns[blank], function(x) all(is_blank(x)), logical(1))
  blank
}

# The rows above the data: those down to a survey tool's row of import ids, or down to the last that
# has words where the rows below have numbers.
count_header_rows <- function(table) {
  text <- Filter(is_text, table$columns)
  top <- seq_len(max(0, min(10, table$rows - fewest_rows)))
  if (length(top) == 0 || length(text) < 0.8 * sum(!is_empty_artefact(table$columns))) return(0)
  cells <- lapply(text, function(x) plain_text(utils::head(x, 200)))
  ids <- Reduce(`|`, lapply(cells, function(x) grepl("^\\{.{0,3}ImportId", x[top])))
  if (any(ids)) return(max(which(ids)))
  words <- lapply(cells, function(x) !is_missing_text(x) & is.na(text_to_number(x)))
  numeric <- mapply(cells, words, FUN = function(x, word) {
    !any(word[-top]) && any(!word & !is_missing_text(x))
  })
  if (!any(numeric)) return(0)
  shares <- Reduce(`+`, lapply(words[numeric], `[`, top)) / sum(numeric)
  depth <- max(0, which(shares > 0.5))
  filled <- vapply(cells[numeric], function(x) !is_missing_text(x[top]), logical(length(top)))
  data <- rowSums(matrix(filled, length(top))) > 0.8 * sum(numeric) & shares == 0
  if (any(data[seq_len(depth)])) 0 else depth
}

# Under a title, the real header is the first full row of those that are skipped.
skip_header_rows <- function(table) {
  depth <- count_header_rows(table)
  if (depth == 0) return(table)
  top <- seq_len(depth)
  cells <- vapply(table$columns, function(x) as.character(x[top]), character(depth))
  cells <- matrix(cells, depth)
  titled <- mean(is_blank_header(names(table$columns))) >= 0.5
  header <- cells[which.max(rowSums(matrix(!is_missing_text(cells), depth))), ]
  inform(
    "left_out", "Skipped ", counted(depth, "extra header row"), " at the top of ",
    quoted(table$name), if (titled) ", and took the columns' names from there", "."
  )
  table$columns <- lapply(table$columns, function(x) {
    x <- x[-top]
    if (is.ordered(x)) droplevels(x) else if (is_text(x)) recover_numbers(as.character(x)) else x
  })
  if (titled) names(table$columns) <- variable_names(header, length(header))
  table$index <- table$index[-top]
  replace(table, "rows", table$rows - depth)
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

# A table of variables, ready for its columns' roles to be found.
as_variable_table <- function(x, name) clean_cells(as_clean_table(x, name))
