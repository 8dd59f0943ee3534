test_that("the help page lists the kind of every condition, and no other", {
  raised <- character()
  types <- c(abort = "Errors", refuse_columns = "Errors", warn = "Warnings", inform = "Messages")
  visit <- function(code) {
    if (!is.call(code)) return()
    type <- if (is.name(code[[1]])) types[as.character(code[[1]])]
    if (identical(code[[1]], quote(say))) type <- types[c("warn", "inform")]
    if (!is.null(type) && !anyNA(type) && !is.name(code[[2]])) {
      raised <<- union(raised, outer(type, eval(code[[2]]), paste))
    }
    for (part in Filter(is.call, as.list(code))) visit(part)
  }
  for (f in Filter(is.function, as.list(asNamespace("shrinkgraph")))) visit(body(f))
  raised <- union(raised, "Warnings order")

  skip_unless_installed_copy()
  page <- tools::Rd_db("shrinkgraph")[["shrinkgraph-conditions.Rd"]]
  sections <- Filter(function(part) identical(attr(part, "Rd_tag"), "\\section"), page)
  listed <- unlist(lapply(sections, function(section) {
    text <- paste(as.character(structure(section[[2]], class = "Rd")), collapse = "")
    kinds <- regmatches(text, gregexpr("(?<=code\\{)\\w+(?=\\} *\\\\tab)", text, perl = TRUE))
    paste(unlist(section[[1]]), kinds[[1]])
  }))
  expect_setequal(listed, raised)
})
