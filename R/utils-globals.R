# What users' functions need on a worker. A function travels with the environments that enclose it,
# up to the global one, so only what it finds from there on has to be sent.

# A list of the `globals`, by name, and the `packages` to attach.
outside_needs <- function(functions) {
  globals <- list()
  packages <- character()
  seen <- list()
  take <- function(name, env) {
    place <- place_of(name, env)
    if (startsWith(place, "package:")) packages <<- union(packages, substring(place, 9))
    if (!place %in% c("global", "local")) return()
    value <- tryCatch(list(get(name, env)), error = function(e) NULL) # a missing argument
    if (place == "global") globals[name] <<- value
    visit(value)
  }
  visit <- function(x) {
    if (is.list(x) && !is.data.frame(x)) return(lapply(unclass(x), visit))
    if (typeof(x) != "closure" || isNamespace(environment(x))) return()
    if (any(vapply(seen, identical, logical(1), x))) return()
    seen[[length(seen) + 1]] <<- x
    for (name in setdiff(globals::findGlobals(x, environment(x)), "...")) take(name, environment(x))
  }
  visit(functions)
  list(globals = globals, packages = packages)
}

# Where `name` is found from `env`: "local", "global", "package:<name>", or "" for elsewhere.
place_of <- function(name, env) {
  place <- "local"
  while (!identical(env, emptyenv())) {
    if (isNamespace(env)) place <- ""
    if (identical(env, globalenv())) place <- "global"
    if (exists(name, env, inherits = FALSE)) {
      if (identical(env, baseenv())) return("")
      return(if (startsWith(environmentName(env), "package:")) environmentName(env) else place)
    }
    env <- parent.env(env)
  }
  ""
}
