#include "priors/prior.h"

namespace shrinkgraph {
namespace {

// Built on first use, because priors register themselves while the library loads.
std::map<std::string, PriorFactory>& factories() {
  static std::map<std::string, PriorFactory> known;
  return known;
}

}  // namespace

double Prior::setting(const std::string& name, double otherwise) const {
  return context_.settings.count(name) > 0 ? setting(name) : otherwise;
}

const double& Prior::global(const std::string& name) const {
  return context_.hyper.empty() ? context_.settings.at(name) : context_.hyper[0];
}

Batch Prior::log(Batch x) const {
  context_.kernels.log(x.data(), x.size());
  return x;
}

Batch Prior::exp(Batch x) const {
  context_.kernels.exp(x.data(), x.size());
  return x;
}

bool register_factory(const char* name, PriorFactory factory) {
  return factories().emplace(name, factory).second;
}

std::unique_ptr<Prior> make_prior(const std::string& name, const PriorContext& context) {
  const auto found = factories().find(name);
  if (found == factories().end()) throw std::invalid_argument("unknown prior: " + name);
  return found->second(context);
}

}  // namespace shrinkgraph
