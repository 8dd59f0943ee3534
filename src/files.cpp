// R's handle on system/files.h.
#include "system/files.h"

#include <Rcpp/Lightest>

// [[Rcpp::export(rng = false)]]
std::string core_file_checksum(const std::string& path, double bytes) {
  return shrinkgraph::file_checksum(path, static_cast<std::uint64_t>(bytes));
}

// [[Rcpp::export(rng = false)]]
Rcpp::RawVector core_file_tail(const std::string& path, int bytes) {
  const std::string tail = shrinkgraph::file_tail(path, bytes);
  return {tail.begin(), tail.end()};
}

// [[Rcpp::export(rng = false)]]
bool core_flush_file(const std::string& path) { return shrinkgraph::flush_file(path); }
