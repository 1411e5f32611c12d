# What the parts say of themselves, against the code and against other packages.

x <- c(0.1, 0.6, 1.3)

# The cdf at `x` of a chain of links on a baseline or on the exponential, from the formulas that the help
# prints.
formula_cdf <- function(links, values) {
  if ("shift" %in% link_parts(links)) {
    shifts <- link_parts(links) == "shift"
    x <- x - sum(vapply(link_terms(links[shifts]), eval, 0, values))
    links <- links[!shifts]
  }
  Reduce(init = pexp(x), x = links, function(cdf, link) {
    part <- family_parts()[[link$part]]
    arguments <- stats::setNames(lapply(link$terms, eval, values), part$parameters)
    eval(parse(text = part$formula), c(arguments, list(x = x, G = cdf)))
  })
}

# Values that every range holds, and that put `x` within the support.
some_values <- function(names) {
  values <- stats::setNames(runif(length(names), 0.4, 0.9), names)
  as.list(ifelse(names(values) == "shift", -1, 1) * values)
}

test_that("the formulas in the help are the families' cdfs", {
  withr::local_seed(1)
  composed <- lapply(rust_generator_table()$name, make_family, "exp")
  for (family in c(lapply(family_names(), find_family), composed)) {
    values <- some_values(family$parameters)
    links <- family_form(family, terms = lapply(family$parameters, as.name))$links
    expect_equal(do.call(family$p, c(list(x), values)), formula_cdf(links, values), info = family$name)
  }
})

test_that("every identity holds between those formulas", {
  withr::local_seed(2)
  for (rule in unlist(reduction_rules(), recursive = FALSE)) {
    values <- some_values(unique(stats::na.omit(rule$names)))
    left <- read_chain(str2lang(rule$text)[[2]])
    # A hair above each value, since some are limits of the formulas.
    nudge <- function(term) if (is.name(term)) term else eval(term) + 1e-5
    for (i in seq_along(left)) left[[i]]$terms <- lapply(left[[i]]$terms, nudge)
    expect_equal(formula_cdf(left, values), formula_cdf(rule$to, values), tolerance = 1e-4, info = rule$text)
  }
})

test_that("every counterpart in the help has the same density", {
  withr::local_seed(3)
  of_rows <- rust_row_help()$counterparts
  for (i in seq_along(of_rows)) {
    family <- find_family(family_names()[i])
    values <- some_values(family$parameters)
    links <- family_form(family, terms = lapply(family$parameters, as.name))$links
    calls <- c(of_rows[[i]], if (length(links) == 1) family_parts()[[links[[1]]$part]]$counterparts)
    for (call in Filter(function(call) requireNamespace(sub("::.*", "", call), quietly = TRUE), calls)) {
      expect_equal(eval(str2lang(call), values), do.call(family$d, c(list(x), values)), info = call)
    }
  }
})

test_that("a family at the end of a range is known by its smaller name", {
  smaller <- function(family, ...) smaller_named_family(as_family(family), c(...))
  expect_identical(smaller("go", a = 0), "exponential (\"exp\")")
  expect_match(smaller("gomak", a = 0), "\"exp\"")
  expect_match(smaller("gomak", lambda = 0), "\"go\"")
  expect_match(smaller("betago", gamma = 0), "\"betae\"")
  expect_match(smaller("olltw", lambda = 1), "\"ollw\"")
  expect_match(smaller(make_family("cure", "lnorm"), cure = 0), "\"lnorm\"")
  expect_null(smaller("mcgo", a = 0))
  expect_null(smaller("transw", shape = 2))
})
