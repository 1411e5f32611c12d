# The sweep of test-sweep.R. It runs in an R process of its own, since it may crash or hang.

# Spoils the arguments of every call, and returns the faults. It makes a seeded `share` of the changes to one
# argument and `pairs` changes to two, and then tries `extremes` fits and distributions at extreme values. The
# call under way is kept in the file `trace`.
run_sweep <- function(share, pairs, extremes, trace) {
  set.seed(1)
  grDevices::pdf(NULL)
  objects <- sweep_objects()
  values <- c(hostile_values(), unname(objects))
  damaged <- lapply(objects, function(object) if (is.list(object)) damaged_copies(object))
  attempt <- function(change, call, label = NULL) {
    sound <- lapply(written_arguments(call), eval, objects, globalenv())
    label <- paste(deparse1(call), "with", if (is.null(label)) describe_change(change, sound) else label)
    writeLines(label, trace)
    arguments <- replace(sound, names(change), change)
    fault <- find_fault(as.character(call[[1L]]), arguments, must_work = length(change) == 0L)
    if (!is.null(fault)) paste0(label, ": ", fault)
  }
  spoil <- function(call, share, pairs) {
    changes <- argument_changes(call, values, damaged, objects)
    # Seeded by name, so that a new entry leaves the others' calls as they were.
    set.seed(sum(utf8ToInt(as.character(call[[1L]]))))
    paired <- replicate(if (length(changes) > 0L) pairs else 0L, do.call(c, sample(changes, 2L)), FALSE)
    paired <- Filter(function(change) !anyDuplicated(names(change)), paired)
    lapply(c(list(list()), changes[stats::runif(length(changes)) < share], paired), attempt, call)
  }
  as.character(unlist(list(
    lapply(sweep_calls, spoil, share, pairs),
    # The named families share their code, so each gets fewer calls.
    lapply(family_calls(), spoil, share / 5, pairs %/% 5),
    lapply(seq_len(extremes), try_extremes, attempt),
    if (peak_megabytes() > 2000) paste("The sweep needed", peak_megabytes(), "MB.")
  )))
}

written_arguments <- function(call) {
  as.list(match.call(get(as.character(call[[1L]]), asNamespace("oddgompertz")), call))[-1L]
}

# Makes a distribution and a fit of a random family at extreme values, and passes each to a few of the calls.
try_extremes <- function(seed, attempt) {
  set.seed(seed)
  makers <- extreme_makers()
  Map(names(makers), makers, f = function(name, maker) {
    fault <- attempt(lapply(written_arguments(maker), eval), maker, "those values")
    object <- if (is.null(fault)) tryCatch(suppressWarnings(eval(maker)), error = function(e) NULL)
    if (is.null(object)) return(fault)
    takers <- Filter(function(call) length(call) > 1L && identical(call[[2L]], as.name(name)), sweep_calls)
    lapply(sample(takers, 6L), function(call) {
      attempt(stats::setNames(list(object), names(written_arguments(call))[1L]), call, deparse1(maker))
    })
  })
}

# The arguments of `call`, given or default, whose whole numbers mean something else once `encode` has stored
# them.
misread_arguments <- function(call, objects, encode) {
  name <- as.character(call[[1L]])
  if (endsWith(name, ".oddlifetimes")) return(NULL)
  f <- get(name, asNamespace("oddgompertz"))
  sound <- lapply(written_arguments(call), eval, objects, globalenv())
  is_whole <- function(value) {
    is.numeric(value) && !is.object(value) && isTRUE(all(value %% 1 == 0 & value > 0))
  }
  whole <- Filter(is_whole, c(sound, as.list(formals(f))[setdiff(names(formals(f)), names(sound))]))
  outcome <- function(arguments) {
    set.seed(1)
    run <- function() utils::capture.output(print(suppressWarnings(do.call(f, arguments, quote = TRUE))))
    tryCatch(run(), error = conditionMessage)
  }
  if (length(whole) > 0L) expected <- outcome(sound)
  wrong <- Filter(x = names(whole), function(argument) {
    encoded <- stats::setNames(encode(whole[[argument]]), names(whole[[argument]]))
    found <- outcome(replace(sound, argument, list(encoded)))
    !identical(found, expected) && !grepl("class \"integer64\"", found[1L])
  })
  sprintf("%s in %s", wrong, rep(name, length(wrong)))
}

# R caps its own memory, but not Rust's. Linux tells the peak of both together; elsewhere this is 0.
peak_megabytes <- function() {
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  sum(as.double(gsub("[^0-9]", "", grep("^VmHWM", status, value = TRUE)))) %/% 1000
}

# Stands for an argument that is left out.
left_out <- structure(list(), class = "left_out")

# Every change to one argument, each as a named list of length 1.
argument_changes <- function(call, values, damaged, objects) {
  name <- as.character(call[[1L]])
  written <- written_arguments(call)
  arguments <- setdiff(union(names(formals(get(name, asNamespace("oddgompertz")))), names(written)), "...")
  is_method <- !name %in% getNamespaceExports("oddgompertz")
  of_family <- !is_method && substring(name, 2L) %in% asNamespace("oddgompertz")$family_names()
  unlist(recursive = FALSE, lapply(arguments, function(argument) {
    object <- if (is.name(written[[argument]])) as.character(written[[argument]])
    tried <- if (is_method && argument == arguments[1L]) {
      # Dispatch lets nothing else through.
      Filter(function(value) inherits(value, class(objects[[object]])[1L]), values)
    } else {
      # Like R's own, the named families' functions leave a missing argument to R.
      c(values, if (argument %in% names(written) && !of_family) list(left_out))
    }
    tried <- c(tried, if (!is.null(object)) damaged[[object]])
    lapply(tried, function(value) stats::setNames(list(value), argument))
  }))
}

describe_change <- function(change, sound) {
  describe <- function(value, before) {
    if (is.list(value) && is.list(before) && length(value) > 0L && identical(class(value), class(before))) {
      same <- vapply(names(before), function(name) identical(.subset2(value, name), before[[name]]), NA)
      part <- names(before)[!same]
      if (length(part) == 1L) return(paste0("$", part, describe(.subset2(value, part), before[[part]])))
    }
    text <- tryCatch(substr(deparse(value, nlines = 1L), 1L, 60L), error = function(e) "with invalid text")
    paste(" =", class(value)[1L], text)
  }
  toString(vapply(names(change), function(name) paste0(name, describe(change[[name]], sound[[name]])), ""))
}

# What is wrong with the outcome of a call and of printing its result, or NULL.
find_fault <- function(name, arguments, must_work) {
  arguments <- arguments[!vapply(arguments, inherits, NA, "left_out")]
  # A method that calls NextMethod() must be reached through its generic.
  methods <- getNamespaceInfo("oddgompertz", "S3methods")
  generic <- methods[match(name, methods[, 3L]), 1L]
  if (!is.na(generic) && exists(generic)) {
    name <- generic
    names(arguments)[1L] <- ""
  }
  sink(nullfile())
  on.exit(sink())
  setTimeLimit(cpu = 20, transient = TRUE)
  on.exit(setTimeLimit(), add = TRUE)
  error <- tryCatch(
    suppressWarnings({
      result <- do.call(get(name, asNamespace("oddgompertz")), arguments, quote = TRUE)
      if (any(startsWith(class(result), "odd"))) print(result)
      NULL
    }),
    error = identity
  )
  if (is.null(error) || (!must_work && is_refusal(error))) return(NULL)
  gsub("\n", " ", substr(iconv(toString(conditionMessage(error)), sub = "byte"), 1L, 200L))
}

is_refusal <- function(error) {
  text <- conditionMessage(error)
  all(
    inherits(error, "oddgompertz_error"), !inherits(error, "oddgompertz_bug"), length(text) == 1L,
    nchar(text, "bytes") < 1000L, !grepl("panic|time limit", text, useBytes = TRUE)
  )
}
