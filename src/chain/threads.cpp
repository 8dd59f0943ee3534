#include "chain/threads.h"

#include <atomic>

namespace shrinkgraph {

void advance_chains(std::vector<Chain*> queue, Index sweeps, double seconds, Index cores) {
  const Clock::time_point deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                                        std::chrono::duration<double>(seconds));
  const auto is_done = [&](const Chain* chain) { return chain->position().sweep >= sweeps; };
  queue.erase(std::remove_if(queue.begin(), queue.end(), is_done), queue.end());
  // Those furthest behind go first, so that all finish together however many cores there are.
  std::stable_sort(queue.begin(), queue.end(), [](const Chain* a, const Chain* b) {
    return a->sweeps_done() < b->sweeps_done();
  });

  std::atomic<std::size_t> next{0};
  const auto count = static_cast<Index>(queue.size());
  run_on_threads(std::min(cores, count), [&] {
    for (std::size_t k = next++; k < queue.size(); k = next++) {
      const Index threads = (cores + count - 1 - static_cast<Index>(k)) / count;
      queue[k]->advance(sweeps, deadline, std::max<Index>(1, threads));
      if (Clock::now() >= deadline) return;
    }
  });
}

}  // namespace shrinkgraph
