#include "system/team.h"

#include <future>
#include <thread>
#include <vector>

namespace shrinkgraph {
namespace {

// A loop may take only microseconds, which is less than it takes to wake a thread. So threads poll,
// and give way to others after this many looks.
constexpr int kLooks = 4096;

template <typename Condition>
void poll_until(Condition holds) {
  for (int look = 1; !holds(); ++look) {
    if (look < kLooks) continue;
    std::this_thread::yield();
    look = 0;
  }
}

}  // namespace

void run_on_threads(Index count, const std::function<void()>& work) {
  // These futures join their threads when destroyed, also on the way out of an exception.
  std::vector<std::future<void>> helpers;
  for (Index k = 1; k < count; ++k) helpers.push_back(std::async(std::launch::async, work));
  work();
  for (std::future<void>& helper : helpers) helper.get();
}

void Team::assist(Index size, const std::function<void()>& work) {
  std::atomic<bool> is_over{false};
  std::vector<std::future<void>> helpers;
  const auto stand_by = [&] { poll_until([&] { return !take_part() && is_over; }); };
  const auto dismiss = [&] {
    is_over = true;
    helpers.clear();
    size_ = 1;
  };
  size_ = size;
  try {
    for (Index k = 1; k < size; ++k) helpers.push_back(std::async(std::launch::async, stand_by));
    work();
  } catch (...) {
    dismiss();
    throw;
  }
  dismiss();
}

// On a busy machine a helper may not come, and this thread then takes its part too.
void Team::share(const std::function<void(Index)>& do_part) {
  do_part_ = &do_part;
  unfinished_ = size_ - 1;
  untaken_ = size_ - 1;
  do_part(0);
  poll_until([&] { return !take_part() && unfinished_ == 0; });
}

bool Team::take_part() {
  Index part = untaken_;
  if (part == 0 || !untaken_.compare_exchange_strong(part, part - 1)) return false;
  (*do_part_)(part);
  --unfinished_;
  return true;
}

}  // namespace shrinkgraph
