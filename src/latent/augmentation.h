// Gathers the kinds of latent variable that a model has, and hands the sweep their scatter matrix.
#ifndef SHRINKGRAPH_LATENT_AUGMENTATION_H_
#define SHRINKGRAPH_LATENT_AUGMENTATION_H_

#include <optional>

#include "latent/lags.h"
#include "latent/regression.h"

namespace shrinkgraph {

class Augmentation {
 public:
  Augmentation(const Model& model, const ChainState& state, Random& random, Prior& prior);

  // Sets the latent variables to their starting values.
  void start();

  // Rebuilds the completed data and their scatter matrix from the latent variables.
  void load();

  // Draws all of them. `sweep` must hold Omega's factor, and load() must follow before the next
  // one.
  void update(Sweep& sweep);

  // Copies the parameters and the latent variables as they are to be recorded, and writes the
  // `units` that turn Sigma into the covariance of a row. `sweep` must hold Sigma.
  void report(const Sweep& sweep, Span<double> parameters, Span<double> latent,
              double* units) const;

  // See Latent::rescale().
  void rescale(Sweep& sweep);

  const double* scatter() const { return scatter_.data(); }

 private:
  struct Kind {
    std::unique_ptr<Latent> latent;
    Index offset;
  };

  void load_rows();

  Rows rows_;
  LatentContext context_;
  Span<double> latent_;
  Regression regression_;
  std::optional<Lags> lags_;
  std::vector<Kind> kinds_;  // in the order of their updates
  Buffer scatter_;
  bool has_rows_ = false;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LATENT_AUGMENTATION_H_
