# Files that are whole or known not to be. A sealed file is an RDS file of a list that starts with
# the text `seal`, followed by that text again and a checksum of the RDS part. The checksum is
# tested first, because R's own reader can crash on damaged bytes. Either copy of the text marks a
# file as sealed, so damage to one end cannot pass it off as an older file without a checksum.

seal <- "shrinkgraph seal"

# As the core takes it.
native_path <- function(path) {
  path <- path.expand(path)
  if (.Platform$OS.type == "windows") enc2utf8(path) else enc2native(path)
}

seal_trailer <- function(path, bytes) {
  charToRaw(paste0(seal, core_file_checksum(native_path(path), bytes)))
}

# In the machine's own byte order, which is several times faster than saveRDS() and which readRDS()
# reads on any machine of that order.
write_sealed <- function(object, path) {
  append_to <- function(write) {
    connection <- file(path, "ab")
    tryCatch(write(connection), finally = close(connection))
  }
  append_to(function(connection) serialize(object, connection, xdr = FALSE))
  # Windows may give an old size for a file that is still open.
  trailer <- seal_trailer(path, file.size(path))
  append_to(function(connection) writeBin(trailer, connection))
}

read_sealed <- function(path) {
  connection <- file(path, "rb", raw = TRUE)
  head <- tryCatch(readBin(connection, "raw", 128), finally = close(connection))
  trailer <- core_file_tail(native_path(path), nchar(seal) + 16)
  body <- file.size(path) - length(trailer)
  # A checkpoint that saveRDS() has written again starts with "X", if it is not compressed.
  sealed <- length(grepRaw(seal, c(if (head[1] != charToRaw("X")) head, trailer), fixed = TRUE)) > 0
  if (sealed && !identical(trailer, seal_trailer(path, body))) {
    abort("damage", "its checksum does not match")
  }
  readRDS(path)
}

# The file that a path stands for, even if a link points to one that is yet to be written.
follow_links <- function(path) {
  for (step in 1:40) {
    target <- Sys.readlink(path)
    if (is.na(target) || !nzchar(target)) return(path)
    path <- if (startsWith(target, "/")) target else file.path(dirname(path), target)
  }
  abort("file", "its symbolic links go round in a circle")
}

# Calls write(partial) on a new, empty file, which then takes the place and the permissions of the
# old one. Returns NULL, or why that failed, in which case the old file is as it was. On Windows too
# file.rename() replaces a file, provided that neither is open.
replace_file <- function(path, write) {
  reasons <- NULL
  note <- function(e) {
    reasons <<- c(reasons, conditionMessage(e))
    tryInvokeRestart("muffleWarning")
  }
  attempt <- function() {
    path <- follow_links(path)
    partial <- paste0(path, ".shrinkgraph-partial")
    unlink(partial, expand = FALSE)
    on.exit(unlink(partial, expand = FALSE))
    close(file(partial, "wb"))
    keep_mode <- function(extra) {
      if (file.exists(path)) Sys.chmod(partial, file.mode(path) | extra, use_umask = FALSE)
    }
    keep_mode("200")
    write(partial)
    if (!core_flush_file(native_path(partial))) abort("file", "it could not be flushed to the disk")
    keep_mode("0")
    # Not every system can flush a folder, and the file is whole under either name.
    if (is.null(reasons) && file.rename(partial, path)) core_flush_file(native_path(dirname(path)))
  }
  try(withCallingHandlers(attempt(), warning = note, error = note), silent = TRUE)
  reasons[1]
}
