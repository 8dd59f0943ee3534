#include "system/files.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cinttypes>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <vector>

#ifdef _WIN32
#include <io.h>
#include <windows.h>
#else
#include <fcntl.h>
#include <unistd.h>
#endif

namespace shrinkgraph {
namespace {

struct Closer {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, Closer>;

// Windows reads a narrow path in the system's code page, and flushes only what is open for writing.
File open_file(const std::string& path, [[maybe_unused]] bool flushes) {
#ifdef _WIN32
  std::vector<wchar_t> wide(path.size() + 1);
  MultiByteToWideChar(CP_UTF8, 0, path.c_str(), -1, wide.data(), static_cast<int>(wide.size()));
  return File(_wfopen(wide.data(), flushes ? L"r+b" : L"rb"));
#else
  return File(std::fopen(path.c_str(), "rb"));
#endif
}

}  // namespace

// Each step is one-to-one in both the sum and the word, so a change to any one word always shows,
// and a wider one fails to once in 2^64.
std::string file_checksum(const std::string& path, std::uint64_t bytes) {
  constexpr std::uint64_t kWord = sizeof(std::uint64_t);
  const File file = open_file(path, false);
  std::vector<std::uint64_t> words(std::size_t{1} << 15);
  std::uint64_t sum = bytes;
  for (std::uint64_t left = bytes; left > 0;) {
    const std::uint64_t size = std::min<std::uint64_t>(left, kWord * words.size());
    const std::uint64_t count = (size + kWord - 1) / kWord;
    words[count - 1] = 0;
    if (!file || std::fread(words.data(), 1, size, file.get()) != size) {
      throw std::runtime_error("it could not be read to its end");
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

std::string file_tail(const std::string& path, std::int32_t bytes) {
  const File file = open_file(path, false);
  std::string tail(bytes, '\0');
#ifdef _WIN32
  const bool found = file && _fseeki64(file.get(), -bytes, SEEK_END) == 0;
#else
  const bool found = file && fseeko(file.get(), -bytes, SEEK_END) == 0;
#endif
  tail.resize(found ? std::fread(tail.data(), 1, tail.size(), file.get()) : 0);
  return tail;
}

bool flush_file(const std::string& path) {
  const File file = open_file(path, true);
  if (!file) return false;
#ifdef _WIN32
  return _commit(_fileno(file.get())) == 0;
#else
  const int descriptor = fileno(file.get());
#ifdef F_FULLFSYNC
  // On macOS fsync() leaves the data in the drive's cache. Not every file system has this cure.
  if (fcntl(descriptor, F_FULLFSYNC) == 0) return true;
#endif
  while (fsync(descriptor) != 0) {
    if (errno != EINTR) return errno == EINVAL || errno == ENOTSUP;
  }
  return true;
#endif
}

}  // namespace shrinkgraph
