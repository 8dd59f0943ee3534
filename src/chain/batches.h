// Diagnostics rest on the means of consecutive batches of kept sweeps. There is room for a fixed
// number; when it is full, neighbours merge and the batch length doubles. The batches thus depend
// only on how many sweeps have been kept, which is why an extended run equals a longer one.
#ifndef SHRINKGRAPH_CHAIN_BATCHES_H_
#define SHRINKGRAPH_CHAIN_BATCHES_H_

#include <cstring>

#include "kernels/kernels.h"

namespace shrinkgraph {

constexpr Index batch_length(Index kept, Index room) {
  Index length = 1;
  while (length * room < kept) length *= 2;
  return length;
}

// Floats halve the memory. R has none, so their bits are kept in integers.
inline std::int32_t pack_float(double value) {
  const auto narrow = static_cast<float>(value);
  std::int32_t bits = 0;
  std::memcpy(&bits, &narrow, sizeof bits);
  return bits;
}

inline double unpack_float(std::int32_t bits) {
  float value = 0.0F;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_BATCHES_H_
