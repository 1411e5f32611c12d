# At most `count` of `x`, evenly spread from its first to its last.
evenly_among <- function(x, count) x[unique(round(seq(1, length(x), length.out = min(length(x), count))))]
