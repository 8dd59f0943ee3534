#include "linalg/arrays.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace shrinkgraph {

// A large buffer is put on huge pages where Linux offers them. It then spreads evenly over the
// last-level cache, and walks down its columns do not miss the TLB.
Buffer::Buffer(Index size) : size_(size) {
  constexpr std::size_t kCacheLine = 64;
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const std::size_t bytes = sizeof(double) * static_cast<std::size_t>(size);
  const std::size_t alignment = bytes >= 2 * kHugePage ? kHugePage : kCacheLine;
  std::size_t room = bytes + alignment;
  storage_.reset(new double[room / sizeof(double)]);
  void* start = storage_.get();
  data_ = static_cast<double*>(std::align(alignment, bytes, start, room));
#ifdef MADV_HUGEPAGE
  if (alignment == kHugePage) madvise(data_, bytes, MADV_HUGEPAGE);
#endif
  clear();
}

}  // namespace shrinkgraph
