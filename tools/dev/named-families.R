# Writes R/named-families.R from the core's tables: the exported functions, and the help of every family and
# generator.

code_for <- function(family, package) {
  functions <- package$family_functions(family$name, family$parameters)
  one_line <- function(code) gsub(" +", " ", paste(deparse(code, width.cutoff = 500L), collapse = " "))
  code <- sub("^function ", "function", vapply(functions, one_line, ""))
  code["m"] <- sprintf(
    "function(order, %s) family_moment(\"%s\", order, list(%s))",
    toString(family$parameters), family$name, toString(paste(family$parameters, "=", family$parameters))
  )
  paste0("\n#' @rdname ", family$name, "\n#' @export\n", names(code), family$name, " <- ", code)
}

roxygen_block <- function(lines) c("", trimws(paste("#'", lines), "right"), "NULL")

# `package` is the package's namespace.
named_families <- function(package) {
  pages <- new.env(parent = package)
  source("tools/dev/family-pages.R", local = pages)
  remarks <- source("tools/dev/family-remarks.R", local = new.env())$value
  families <- function(exported) lapply(package$family_names(exported), package$find_family)
  exported <- lapply(families(TRUE), function(family) {
    c(roxygen_block(pages$exported_help(family, remarks[[family$name]])), code_for(family, package))
  })
  others <- list(pages$unexported_help(families(FALSE), remarks), pages$generator_help())
  c(exported, lapply(others, roxygen_block))
}
