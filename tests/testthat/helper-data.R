# The names of the data sets under fixtures/data.
test_data_names <- function() {
  sub("[.]csv$", "", list.files(testthat::test_path("fixtures", "data"), "[.]csv$"))
}

# A data set by name: a fixture (a data frame of `time` and `status`), or one that the package ships.
test_data <- function(name) {
  if (!name %in% test_data_names()) return(getExportedValue("oddgompertz", name))
  utils::read.csv(testthat::test_path("fixtures", "data", paste0(name, ".csv")))
}

# A file of the package's sources. The test is skipped if they are not beside it, as under R CMD check.
source_path <- function(name) {
  path <- testthat::test_path("..", "..", name)
  testthat::skip_if_not(file.exists(path), "the sources are not beside the tests")
  path
}

# A 64-bit integer as bit64 stores it, without that package's methods. `low` and `high` are its two halves.
stored_integer64 <- function(low, high = 0L) {
  bytes <- writeBin(as.vector(rbind(as.integer(low), as.integer(high))), raw(), endian = "little")
  structure(readBin(bytes, "double", length(low), endian = "little"), class = "integer64")
}
