// Makes the given number of sweeps of 300 variables under the horseshoe, on the fastest kernels,
// and prints the median milliseconds of one.
#include "harness.h"

int main(int count, char** arguments) {
  if (count != 2) return 2;
  const Index sweeps = std::stoi(arguments[1]);
  Memory memory;
  sg::Model model = chain_model(300, 500, 0.5, sg::fastest_kernels(), memory);
  model.prior = "horseshoe";
  model.prior_settings = {{"diagonal_rate", 1.0}};
  model.hyper_count = 1;
  model.thin = sweeps + 1;
  const sg::ChainState state = blank_state(model, sweeps, 0, memory);
  state.parameters[sg::packed_size(model.p)] = 0.01;
  sg::Chain chain(model, state);
  chain.start(1, 1, {});
  std::vector<double> times;
  for (Index sweep = 1; sweep <= sweeps; ++sweep) {
    const sg::Clock::time_point start = sg::Clock::now();
    chain.advance(sweep, sg::Clock::time_point::max());
    times.push_back(std::chrono::duration<double, std::milli>(sg::Clock::now() - start).count());
  }
  std::sort(times.begin(), times.end());
  std::printf("%.3f\n", times[times.size() / 2]);
}
