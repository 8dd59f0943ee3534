// The rows of a multilevel model, as the sums that its updates read. Complete rows are read once.
#ifndef SHRINKGRAPH_PEOPLE_EQUATIONS_H_
#define SHRINKGRAPH_PEOPLE_EQUATIONS_H_

#include "model/model.h"
#include "random/multivariate.h"

namespace shrinkgraph {

// The rows of one subject that have `lags` earlier ones. For such a row let u = (y_t, y_(t-1), ...,
// x_t, 1). Its residual is e = W u, with W = (I, -B', -C', -A mu) and A = I - sum_l B_l'.
struct Equation {
  Index width() const { return sums.cols(); }
  double count() const { return sums(width() - 1, width() - 1); }
  auto slopes() { return weights.middleCols(p, width() - p - 1); }  // (-B', -C')

  void write_level(Dense& a) const;

  // Brings the last column of W and the `moments` up to date with the slopes and the means.
  void refresh(const double* mu, const Kernels& kernels);

  // The sums of v v', where v is u with mu taken from each row in it.
  void write_centred(const double* mu, Dense& out) const;

  Index p;
  Index lags;
  const Dense& omega;  // of the residuals
  Dense& sums;         // of u u'
  Dense& weights;      // W
  Dense& moments;      // the sums of e u'
  std::vector<Index> rows{};
};

// The state has the means less the subject's centres, the effects by outcome, packed Omega_g and
// its partial correlations. The last two are only recorded.
struct Person {
  Person(const Model& model, double* state, Dense& precision);
  static Index size_for(const Model& model) {
    return model.p * (model.p + 1) + model.effect_count();
  }

  // The equation that has the subject's own effects and precision matrix.
  Equation& own() { return equations.back(); }
  const Equation& own() const { return equations.back(); }

  double* mu;
  double* effects;
  double* network;
  Dense& omega;
  std::vector<Equation> equations;  // by their lags
};

class Panel {
 public:
  Panel(const Model& given, const ChainState& state, Random& generator);

  // Takes the next part of the state's `latent`.
  Span<double> claim(Index size);
  bool is_all_claimed() const { return claimed_ == latent_.size(); }

  // Writes the u of an Equation.
  void read_row(Index t, double* u) const;

  // Finds a subject's sums anew from the `values`.
  void sum_rows(Person& person);

  // Puts the subject's effects and the coefficients into its own equation, and refreshes that.
  void refresh_own(Person& person) const;

  const Model& model;
  const Kernels& kernels = *model.kernels;
  Random& random;
  Span<double> parameters;
  Index p = model.p;
  Index lags = model.series.lags;
  Index covariates = model.design_width();
  Index widest = p * (lags + 1) + covariates + 1;
  Eigen::MatrixXd values;              // p x rows, completed
  Span<double> gaps;                   // by rows
  Stack first_precisions{lags, p, p};  // of the equations with fewer lags
  std::deque<Person> people;

 private:
  static constexpr Index kChunk = 64;

  Span<double> latent_;
  Index claimed_ = 0;
  Stack precisions_{model.subject_count, p, p};
  std::deque<Stack> stacks_;  // of the equations' matrices
  Dense chunk_{kChunk, widest};
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PEOPLE_EQUATIONS_H_
