library(testthat)
library(shrinkgraph)

test_check("shrinkgraph")
