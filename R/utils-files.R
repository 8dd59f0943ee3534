# Files that are whole or known not to be. A sealed file is an RDS file of a list that starts with
# the text `seal`, followed by that text again and a checksum of the RDS part. The checksum is
# tested first, because R's own reader can crash on damaged bytes. Either copy of the text marks a
# file as sealed, so damage to one end cannot pass it off as an older file without a checksum.

seal <- "shrinkgraph seal"

native_path <- function(path) enc2native(path.expand(path))

seal_trailer <- function(path, bytes) {
  charToRaw(paste0(seal, core_file_checksum(native_path(path), bytes)))
}

# In the machine's own byte order, which is several times faster than saveRDS() and which readRDS()
# reads on any machine of that order.
write_sealed <- function(object, connection, path) {
  serialize(object, connection, xdr = FALSE)
  flush(connection)
  writeBin(seal_trailer(path, file.size(path)), connection)
}

read_sealed <- function(path) {
  connection <- file(path, "rb", raw = TRUE)
  on.exit(close(connection))
  body <- max(0, file.size(path) - nchar(seal) - 16)
  head <- readBin(connection, "raw", 128)
  seek(connection, body)
  trailer <- readBin(connection, "raw", nchar(seal) + 16)
  # A checkpoint that saveRDS() has written again starts with "X", if it is not compressed.
  sealed <- length(grepRaw(seal, c(if (head[1] != charToRaw("X")) head, trailer), fixed = TRUE)) > 0
  if (sealed && !identical(trailer, seal_trailer(path, body))) abort("its checksum does not match")
  readRDS(path)
}

# The file that a path stands for, even if a link points to one that is yet to be written.
follow_links <- function(path) {
  for (step in 1:40) {
    target <- Sys.readlink(path)
    if (is.na(target) || !nzchar(target)) return(path)
    path <- if (startsWith(target, "/")) target else file.path(dirname(path), target)
  }
  abort("its symbolic links go round in a circle")
}

# Calls write(connection, partial) on a new file, which then takes the place and the permissions of
# the old one. Returns NULL, or why that failed, in which case the old file is as it was.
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
    connection <- file(partial, "wb")
    if (file.exists(path)) Sys.chmod(partial, file.mode(path), use_umask = FALSE)
    tryCatch(write(connection, partial), finally = close(connection))
    if (!core_flush_file(native_path(partial))) abort("it could not be flushed to the disk")
    # Not every system can flush a folder, and the file is whole under either name.
    if (is.null(reasons) && file.rename(partial, path)) core_flush_file(native_path(dirname(path)))
  }
  try(withCallingHandlers(attempt(), warning = note, error = note), silent = TRUE)
  reasons[1]
}
