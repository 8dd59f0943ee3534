// One unit of compilation; see Makevars.
#include "checks/comparisons.cpp"
#include "convert.cpp"
#include "files.cpp"
#include "layout.cpp"
#include "probes.cpp"
#include "replicate.cpp"
#include "run.cpp"
