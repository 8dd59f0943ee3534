#include "chain/threads.h"

#include <atomic>
#include <future>

namespace shrinkgraph {

void run_on_threads(Index count, const std::function<void()>& work) {
  // These futures join their threads when destroyed, also on the way out of an exception.
  std::vector<std::future<void>> helpers;
  for (Index k = 1; k < count; ++k) helpers.push_back(std::async(std::launch::async, work));
  work();
  for (std::future<void>& helper : helpers) helper.get();
}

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
  run_on_threads(std::min(cores, static_cast<Index>(queue.size())), [&] {
    for (std::size_t k = next++; k < queue.size(); k = next++) {
      queue[k]->advance(sweeps, deadline);
      if (Clock::now() >= deadline) return;
    }
  });
}

}  // namespace shrinkgraph
