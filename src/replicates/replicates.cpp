#include "replicates/replicates.h"

#include <cmath>

#include "linalg/cholesky.h"

namespace shrinkgraph {

// With Omega = L L', L^-T z has the covariance Omega^-1.
void draw_table(const RowModel& model, Random& random, double* table) {
  const Index p = model.p;
  const Index rows = model.widths.size();
  const Index width = p * model.lags;
  Cholesky factor(p, model.kernels);
  factor.factorize_packed(p, model.omega);
  Buffer noise(padded(p));
  Eigen::ArrayXd earlier(width);
  for (Index t = model.lags; t < rows; ++t) {
    if (model.widths[t] == 0.0) continue;
    random.fill_normals(noise.data(), p);
    factor.solve_upper(noise.data());
    for (Index k = 0; k < width; ++k) earlier[k] = table[k % p * rows + t - 1 - k / p];
    for (Index j = 0; j < p; ++j) {
      const double carried =
          width == 0 ? 0.0 : (ConstArray(model.effects + j * width, width) * earlier).sum();
      table[j * rows + t] += carried + model.widths[t] * noise[j];
    }
  }
}

Shape column_shape(Span<const double> values, const std::int32_t* earlier) {
  double count = 0.0;
  double mean = 0.0;
  for (const double value : values) {
    if (std::isnan(value)) continue;
    count += 1.0;
    mean += value;
  }
  mean /= count;
  double squares = 0.0;
  double cubes = 0.0;
  double fourths = 0.0;
  double products = 0.0;
  double paired = 0.0;
  for (Index t = 0; t < values.size(); ++t) {
    const double z = values[t] - mean;
    if (std::isnan(z)) continue;
    squares += z * z;
    cubes += z * z * z;
    fourths += z * z * z * z;
    if (earlier[t] < 0 || std::isnan(values[earlier[t]])) continue;
    products += z * (values[earlier[t]] - mean);
    paired += 1.0;
  }
  const double variance = squares / count;
  return {cubes / count / std::pow(variance, 1.5), fourths / count / (variance * variance) - 3.0,
          products / paired / variance};
}

}  // namespace shrinkgraph
