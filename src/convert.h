// Views of R's lists as the core's types. Lengths are checked here, because the lists may come from
// a file and the core trusts what it is given.
#ifndef SHRINKGRAPH_CONVERT_H_
#define SHRINKGRAPH_CONVERT_H_

#include <Rcpp/Lightest>

#include "model/model.h"

namespace shrinkgraph {

const Kernels& choose_kernels(const std::string& name);

Model as_model(const Rcpp::List& model);
ChainState as_state(const Rcpp::List& chain, const Model& model);
std::vector<std::string> position_names();
void write_position(Position position, const Rcpp::List& chain);

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_CONVERT_H_
