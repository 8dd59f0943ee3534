# A checkpoint is a sealed file (see utils-files.R) of list(format, fit), of class "ggm_checkpoint".
# Its fit may be unfinished.

check_path <- function(path) {
  if (!is_string(path) || !nzchar(path)) refuse("checkpoint", "the path of a file", path)
  if (dir.exists(path)) {
    abort("file", "`checkpoint` must be a file, but ", describe(path), " is a folder.")
  }
  path
}

check_checkpoint_path <- function(path) {
  if (is.null(path) || !isTRUE(file.size(check_path(path)) > 0)) return(path)
  existing <- tryCatch(read_checkpoint(path), shrinkgraph_error = function(e) NULL)
  if (is.null(existing)) {
    abort(
      "file", "`checkpoint` would overwrite ", describe(path), ", which is not a checkpoint that ",
      "this version can read. Choose another path, or delete the file."
    )
  }
  if (!is_over(existing)) {
    abort(
      "file", "`checkpoint` would overwrite the unfinished run in ", describe(path),
      ". Finish it with resume_fit(), choose another path, or delete the file."
    )
  }
  path
}

read_checkpoint <- function(path) {
  if (!file.exists(check_path(path))) {
    abort("file", "The checkpoint ", describe(path), " does not exist.")
  }
  unreadable <- function(e) {
    abort(
      "damage", describe(path), " is truncated, damaged or not a shrinkgraph checkpoint (",
      conditionMessage(e), ")."
    )
  }
  saved <- tryCatch(suppressWarnings(read_sealed(path)), error = unreadable)
  if (!inherits(saved, "ggm_checkpoint") || !is.list(saved) || !is_number(saved$format)) {
    abort(
      "damage", describe(path), " is not a shrinkgraph checkpoint.",
      if (inherits(saved, "ggm_fit")) " It is a saved fit: use readRDS() and extend_fit()."
    )
  }
  check_format(saved$format)
  tryCatch(check_chain_values(check_fit(saved$fit, finished = FALSE)), error = unreadable)
}

# Returns NULL, or why the file could not be written.
write_checkpoint <- function(fit, path) {
  saved <- structure(list(seal = seal, format = fit_format, fit = fit), class = "ggm_checkpoint")
  suspendInterrupts(replace_file(path, function(partial) write_sealed(saved, partial)))
}

# Writes the first checkpoint, and returns the functions that write the later ones. They evaluate
# their argument only if there is a file to write.
checkpoint_saver <- function(path, fit) {
  active <- !is.null(path)
  interval <- Inf
  if (active) {
    option <- "shrinkgraph.checkpoint_seconds"
    interval <- check_positive(getOption(option, 30), option)
    path <- path.expand(path)
    reason <- write_checkpoint(fit, path)
    if (!is.null(reason)) {
      abort(
        "file", "Cannot write `checkpoint` to ", describe(path), ": ", reason,
        ". Choose another path."
      )
    }
  }
  last <- now()
  # A full disk must not cost the run.
  save <- function(fit) {
    if (!active) return(FALSE)
    last <<- now()
    reason <- write_checkpoint(fit, path)
    if (!is.null(reason)) warn("checkpoint", "The checkpoint was not updated: ", reason, ".")
    # Time to sample between saves, however slow the disk.
    last <<- max(last, now() - interval / 2)
    is.null(reason)
  }
  list(
    active = active, interval = interval, save = save, due = function() now() - last >= interval,
    save_on_interrupt = function(fit) {
      if (save(fit)) {
        inform("checkpoint", "The run is saved. Continue it with resume_fit(", describe(path), ").")
      }
    }
  )
}
