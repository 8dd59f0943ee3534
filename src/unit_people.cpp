// One unit of compilation; see Makevars.
#include "people/between.cpp"
#include "people/equations.cpp"
#include "people/multilevel.cpp"
#include "people/own_effects.cpp"
#include "people/own_gaps.cpp"
#include "people/own_means.cpp"
#include "people/own_networks.cpp"
#include "people/regressions.cpp"
