// All that a chain samples besides Omega and its prior. It hands the sweep a scatter matrix.
#ifndef SHRINKGRAPH_LATENT_AUGMENTATION_H_
#define SHRINKGRAPH_LATENT_AUGMENTATION_H_

#include "model/model.h"

namespace shrinkgraph {

class Augmentation {
 public:
  virtual ~Augmentation() = default;

  // Sets the latent variables to their starting values.
  virtual void start() = 0;

  // Rebuilds the scatter matrix from the latent variables.
  virtual void load() = 0;

  // Draws all of them. `sweep` must hold Omega's factor, and load() must follow before the next
  // one.
  virtual void update(Sweep& sweep) = 0;

  // Turns copies of the parameters and the latent variables into what is to be recorded. The
  // `units`, which come as 1, turn Sigma into the covariance of a row. `sweep` must hold Sigma.
  virtual void report(const Sweep& /*sweep*/, Span<double> /*parameters*/, Span<double> /*latent*/,
                      double* /*units*/) const {}

  // See Latent::rescale().
  virtual void rescale(Sweep& /*sweep*/) {}

  virtual const double* scatter() const = 0;
};

// For rows that all have one model, up to their means and weights.
std::unique_ptr<Augmentation> make_shared_model(const Model& model, const ChainState& state,
                                                Random& random, Prior& prior);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_LATENT_AUGMENTATION_H_
