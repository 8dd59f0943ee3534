// One step of Blackman and Vigna's xoshiro256++, for a single word or a vector of words.
#ifndef SHRINKGRAPH_KERNELS_XOSHIRO_H_
#define SHRINKGRAPH_KERNELS_XOSHIRO_H_

#include <array>

namespace shrinkgraph {

// Vectors travel by reference, because this function has no target attribute of its own.
template <typename Word>
__attribute__((always_inline)) static inline void xoshiro_step(std::array<Word, 4>& state,
                                                               Word& output) {
  const auto [a, b, c, d] = state;
  const Word sum = a + d;
  const Word mixed = b ^ d;
  output = ((sum << 23) | (sum >> 41)) + a;
  state[0] = a ^ mixed;
  state[1] = a ^ b ^ c;
  state[2] = a ^ c ^ (b << 17);
  state[3] = (mixed << 45) | (mixed >> 19);
}

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_KERNELS_XOSHIRO_H_
