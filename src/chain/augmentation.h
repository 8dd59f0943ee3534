// The latent variables behind heavy tails and missing cells. Row t is N(mu, (w_t Omega)^-1), with
// w_t ~ Ga(df / 2, df / 2) for Student-t rows and w_t = 1 for Gaussian ones.
//
// The columns of Omega are updated with mu integrated out: the scatter matrix is taken about the
// weighted mean and loses a degree of freedom. update() therefore has to draw mu first.
#ifndef SHRINKGRAPH_CHAIN_AUGMENTATION_H_
#define SHRINKGRAPH_CHAIN_AUGMENTATION_H_

#include <vector>

#include "chain/model.h"

namespace shrinkgraph {

class Augmentation {
 public:
  Augmentation(const Model& model, const ChainState& state, Random& random);

  // Sets the latent variables to their starting values.
  void start();

  // Rebuilds the completed data and their scatter matrix from the latent variables.
  void load();

  // Draws mu, the missing cells, df and the weights, in that order. `factor` is Omega's.
  void update(const Cholesky& factor);

  const double* scatter() const { return scatter_.data(); }

  // The covariance of a row over Omega^-1.
  double covariance_factor() const;

 private:
  struct Gap {
    Index row;
    std::vector<Index> columns;
  };

  double df() const { return model_.estimates_df ? parameters_[model_.df_index()] : model_.df; }
  void draw_mean(const Cholesky& factor);
  void impute();
  void draw_weights();

  const Model& model_;
  Span<double> parameters_;
  Span<double> latent_;
  Random& random_;
  std::vector<Gap> gaps_;
  Eigen::MatrixXd completed_;  // p x rows
  Eigen::VectorXd weights_;
  Eigen::VectorXd centre_;  // the weighted mean of the rows
  Eigen::VectorXd mean_;
  Cholesky gap_factor_;
  Buffer panels_;
  Buffer scatter_;
  Buffer step_;
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CHAIN_AUGMENTATION_H_
