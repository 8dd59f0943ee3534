#include "linalg/arrays.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace shrinkgraph {

namespace {

constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kHugePage = std::size_t{2} << 20;

}  // namespace

void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
    madvise(start, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
#endif
}

Buffer::Buffer(Index size) : size_(size) {
  const std::size_t bytes = sizeof(double) * static_cast<std::size_t>(size);
  const std::size_t alignment = bytes >= 2 * kHugePage ? kHugePage : kCacheLine;
  std::size_t room = bytes + alignment;
  storage_.reset(new double[room / sizeof(double)]);
  void* start = storage_.get();
  data_ = static_cast<double*>(std::align(alignment, bytes, start, room));
  prefer_huge_pages(data_, bytes);
  clear();
}

}  // namespace shrinkgraph
