# Checks that each family in R/ calls only those below it in CONTRIBUTING.md's table, and that no
# files call each other in a circle: Rscript tools/layers.R
text <- readLines("CONTRIBUTING.md")
layers <- sub("^\\| `([a-z]+)`.*", "\\1", grep("^\\| `[a-z]+` \\|", text, value = TRUE))
files <- setdiff(list.files("R"), c("RcppExports.R", "shrinkgraph-package.R"))
depth <- setNames(match(sub("[-.].*", "", files), layers), files)
problems <- sprintf("%s belongs to no layer.", files[is.na(depth)])

# The names that each file defines, and the free names that it uses.
code <- lapply(setNames(file.path("R", files), files), function(file) {
  Filter(function(e) is.call(e) && identical(e[[1]], quote(`<-`)), parse(file))
})
defined <- lapply(code, vapply, function(e) as.character(e[[2]]), "")
used <- lapply(code, function(assignments) {
  unlist(lapply(assignments, function(e) codetools::findGlobals(as.function(list(e[[3]])))))
})

needs <- list()
for (file in files) {
  borrowed <- Filter(length, lapply(defined[files != file], intersect, used[[file]]))
  needs[[file]] <- names(borrowed)
  above <- borrowed[which(depth[names(borrowed)] < depth[[file]])]
  problems <- c(
    problems, sprintf("%s calls up to %s: %s.", file, names(above), vapply(above, toString, ""))
  )
}

# Files that need nothing of the rest, or that none of the rest needs, are in no circle.
repeat {
  left <- names(needs)[names(needs) %in% unlist(needs) & lengths(needs) > 0]
  if (length(left) == length(needs)) break
  needs <- lapply(needs[left], intersect, left)
}
if (length(needs) > 0) problems <- c(problems, paste("In a circle:", toString(names(needs))))

writeLines(if (length(problems) == 0) "The layers are in order." else problems)
quit(status = as.integer(length(problems) > 0))
