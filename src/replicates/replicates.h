// Tables that are drawn from a model, and the shapes of their columns, for predictive checks.
// Tables are stored by columns.
#ifndef SHRINKGRAPH_REPLICATES_REPLICATES_H_
#define SHRINKGRAPH_REPLICATES_REPLICATES_H_

#include "random/random.h"

namespace shrinkgraph {

struct RowModel {
  Index p;
  Index lags;
  const double* omega;        // packed
  const double* effects;      // a row for each outcome, as in dynamics/responses.h
  Span<const double> widths;  // of each row's residual; 0 for a row that is given
  const Kernels& kernels;
};

// Turns a `table` of means into y_t = mean_t + B' (y_(t-1), y_(t-2), ...) + width_t e_t, where
// e_t ~ N(0, Omega^-1). A row that is not given must have `lags` before it.
void draw_table(const RowModel& model, Random& random, double* table);

struct Shape {
  double skewness;
  double kurtosis;  // less a normal's 3
  double autocorrelation;
};

// Of the values that are not NaN. `earlier` has the row with which each is correlated, or -1.
Shape column_shape(Span<const double> values, const std::int32_t* earlier);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_REPLICATES_REPLICATES_H_
