# Shared by the vignettes. The files in results/ are written by the scripts in tools/studies/.
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 5.5, dpi = 110, out.width = "100%",
  out.extra = "style=\"border: none\""
)
options(digits = 3, width = 86, knitr.kable.NA = "")

stored <- function(name) read.csv(file.path("results", paste0(name, ".csv")))

# Headings and long labels wrap, and figures do not.
show_table <- function(table, ..., col.names = colnames(table)) { # nolint: object_name_linter.
  wrapping <- function(text) sprintf("<span style=\"white-space: normal\">%s</span>", text)
  headings <- wrapping(col.names)
  if (is.character(table[, 1]) && max(nchar(table[, 1])) > 30) table[, 1] <- wrapping(table[, 1])
  text <- paste(knitr::kable(table, row.names = FALSE, col.names = headings, ...), collapse = "\n")
  style <- paste(
    ".figures { font-size: 85%; white-space: nowrap; overflow-x: auto }",
    ".figures col { width: auto !important }" # pandoc would fix the columns' widths
  )
  page <- "\n<style>%s</style>\n\n<div class=\"figures\">\n\n%s\n\n</div>\n"
  knitr::asis_output(sprintf(page, style, text))
}

as_percent <- function(x, digits = 0) sprintf("%.*f%%", digits, 100 * x)

spaced <- function(names) chartr("_", " ", sub("spike_slab", "spike-and-slab", names))

designs <- c(
  ar1 = "AR(1)", ar2 = "AR(2)", block = "Block", star = "Star", circle = "Circle", full = "Full"
)

has_packages <- function(...) length(find.package(c(...), quiet = TRUE)) == ...length()
