// What R's own functions cannot do to a file: checksum a part of it, and flush it to the disk.
#include <fcntl.h>

#include <Rcpp/Lightest>
#include <array>
#include <cerrno>
#include <cinttypes>
#include <cstdio>
#include <fstream>

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

// 16 hexadecimal digits for the first `bytes` of a file. Each step is one-to-one in both the sum
// and the word, so a change to any one word always shows, and a wider one fails to once in 2^64.
// [[Rcpp::export(rng = false)]]
std::string core_file_checksum(const std::string& path, double bytes) {
  constexpr std::uint64_t kWord = sizeof(std::uint64_t);
  std::ifstream file(path, std::ios::binary);
  std::vector<std::uint64_t> words(std::size_t{1} << 15);
  auto left = static_cast<std::uint64_t>(bytes);
  std::uint64_t sum = left;
  while (left > 0) {
    const std::uint64_t size = std::min<std::uint64_t>(left, kWord * words.size());
    const std::uint64_t count = (size + kWord - 1) / kWord;
    words[count - 1] = 0;
    if (!file.read(reinterpret_cast<char*>(words.data()), static_cast<std::streamsize>(size))) {
      Rcpp::stop("it could not be read to its end");
    }
    for (std::uint64_t k = 0; k < count; ++k) {
      sum = (sum ^ words[k]) * 0x9E3779B97F4A7C15;
      sum ^= sum >> 29;
    }
    left -= size;
  }
  std::array<char, 17> digits{};
  std::snprintf(digits.data(), digits.size(), "%016" PRIx64, sum);
  return digits.data();
}

// Returns false if the data may not have reached the disk. A file system that has no such operation
// counts as success.
// [[Rcpp::export(rng = false)]]
bool core_flush_file(const std::string& path) {
#ifdef _WIN32
  const int file = _open(path.c_str(), _O_RDWR);
  if (file < 0) return false;
  const bool flushed = _commit(file) == 0;
  _close(file);
#else
  const int file = open(path.c_str(), O_RDONLY);
  if (file < 0) return false;
  const bool flushed = fsync(file) == 0 || errno == EINVAL || errno == ENOTSUP;
  close(file);
#endif
  return flushed;
}
