# Lifetimes in tibbles, and under the verbs of dplyr and tidyr. vctrs slices them as the matrices that they
# are; these methods let it compare cases, and join lifetimes whose columns differ.

#' @exportS3Method vctrs::vec_ptype2
vec_ptype2.oddlifetimes.oddlifetimes <- function(x, y, ...) c(x[0L], y[0L])

#' @exportS3Method vctrs::vec_cast
vec_cast.oddlifetimes.oddlifetimes <- function(x, to, ...) {
  cast <- c(to[0L], x)
  lost <- setdiff(attr(cast, "fields"), attr(to, "fields"))
  if (length(lost) > 0L) {
    abort(
      "These lifetimes have ", enumerate(lost), ", for which those that they go into have no place. Join ",
      "them with c(), rbind() or dplyr::bind_rows()."
    )
  }
  stats::setNames(cast, names(x))
}

#' @exportS3Method vctrs::vec_proxy_equal
vec_proxy_equal.oddlifetimes <- function(x, ...) as.data.frame(as.matrix(x))

# Grouping needs some order, though no case is less than another.
#' @exportS3Method vctrs::vec_proxy_order
vec_proxy_order.oddlifetimes <- function(x, ...) vec_proxy_equal.oddlifetimes(x)

#' @exportS3Method vctrs::vec_proxy_compare
vec_proxy_compare.oddlifetimes <- function(x, ...) refuse_arithmetic()
