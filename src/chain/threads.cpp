#include "chain/threads.h"

#include <atomic>
#include <future>

namespace shrinkgraph {

void advance_chains(const Chains& chains, Index sweeps, double seconds, Index cores) {
  const Clock::time_point deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                                        std::chrono::duration<double>(seconds));
  // Those furthest behind go first, so that all finish together however many cores there are.
  std::vector<Chain*> queue;
  for (const std::unique_ptr<Chain>& chain : chains) {
    if (chain->position().sweep < sweeps) queue.push_back(chain.get());
  }
  std::stable_sort(queue.begin(), queue.end(), [](const Chain* a, const Chain* b) {
    return a->sweeps_done() < b->sweeps_done();
  });

  std::atomic<std::size_t> next{0};
  const auto work = [&] {
    for (std::size_t k = next++; k < queue.size(); k = next++) {
      queue[k]->advance(sweeps, deadline);
      if (Clock::now() >= deadline) return;
    }
  };
  // These futures join their threads when destroyed, also on the way out of an exception.
  std::vector<std::future<void>> helpers;
  for (Index k = 1; k < std::min(cores, static_cast<Index>(queue.size())); ++k) {
    helpers.push_back(std::async(std::launch::async, work));
  }
  work();
  for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace shrinkgraph
