// The missing cells of a multilevel model. Those of one row are drawn together, given that row and
// the rows that it precedes. A row u has the log density -u' Q u / 2, with Q = W' Omega W from its
// equation.
#ifndef SHRINKGRAPH_PEOPLE_OWN_GAPS_H_
#define SHRINKGRAPH_PEOPLE_OWN_GAPS_H_

#include "people/equations.h"

namespace shrinkgraph {

class OwnGaps {
 public:
  explicit OwnGaps(Panel& panel);

  void start();

  // Writes the cells into the panel's values.
  void load();

  // Draws them, and brings the sums and the subjects' own equations up to date.
  void update();

 private:
  struct Gap {
    Index row;
    double* cells;  // in the state
    std::vector<Index> columns;
  };

  void draw(const Gap& gap);

  Panel& panel_;
  Index p_ = panel_.p;
  std::vector<std::vector<Gap>> gaps_;  // of each subject
  std::deque<Dense> forms_;             // Q, for each equation of one subject
  Dense weighted_{p_, panel_.widest};
  Dense precision_{p_, p_};
  Cholesky factor_{p_, panel_.kernels};
  Buffer row_{panel_.widest};
  Buffer step_{padded(p_)};
};

}  // namespace shrinkgraph

#endif  // SHRINKGRAPH_PEOPLE_OWN_GAPS_H_
