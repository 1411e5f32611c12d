# Lifetimes with every column that they can have, as they are held in a data frame.
kinds_of_lifetimes <- list(
  plain = lifetimes(ten, late_ten$status),
  counted = lifetimes(as.difftime(ten, units = "hours"), late_ten$status, count = 1:10),
  truncated = lifetimes(ten, right = ten + 1, entry = late_ten$entry, cutoff = 20, count = 10:1),
  exposure = life_table(1:10, 11:20, exposure = 101:110), at_risk = life_table(1:5, 11:15, at_risk = 101:105)
)

framed <- function(life) data.frame(row = seq_along(life), life = life, arm = c("a", "b"))

test_that("base R's data frames keep the class and every column of lifetimes", {
  for (life in kinds_of_lifetimes) {
    table <- framed(life)
    parts <- split(table, table$arm)
    expect_identical(rbind(table[1:3, ], table[0, ], table[4:10, 3:1])$life, life)
    expect_identical(do.call(rbind, split(table, table$row))$life, life)
    expect_identical(do.call(rbind, parts)$life, life[order(table$arm)])
    expect_identical(unsplit(parts, table$arm)$life, life)
    expect_identical(unsplit(split(life, table$arm), table$arm), life)
    expect_identical(merge(table, data.frame(row = 10:1, dose = 1))$life, life)
    expect_identical(merge(table, data.frame(row = 5:11), all = TRUE)$life, life[1:11])
    expect_identical(merge(data.frame(row = 0:10), table, all.x = TRUE)$life, life[c(NA, 1:10)])
    expect_identical(rbind(life[1:4], NULL, life[5:10]), life)
    expect_identical(do.call(c, lapply(life, identity)), life)
    expect_true(all.equal(table, rbind(table[1:3, ], table[4:10, ])))
    expect_identical(life[[3L]], life[3L])
    expect_identical(table[[3L, "life"]], life[3L])
    table[1:2, ] <- table[9:10, ]
    table[3L, "life"] <- life[8L]
    table$life[4L] <- life[7L]
    table$life[[5L]] <- life[6L]
    expect_identical(table$life, life[c(10 - c(1, 0, 2:4), 6:10)])
  }
})

test_that("joined tables give the fit of all their cases", {
  counted <- data.frame(life = lifetimes(c(2, 5), c(1, 0), count = c(3, 10)))
  late <- data.frame(life = lifetimes(c(4, 9), entry = c(1, 2)))
  for (both in list(rbind(counted, late), rbind(late, counted))) {
    expect_equal(coef(fitdist(both, "exp")), c(rate = 5 / 66))
    expect_equal(coef(oddreg(life ~ 1, both, "exp")), c(rate = 5 / 66))
  }
  expect_refusal(rbind(late, framed(kinds_of_lifetimes$exposure)["life"]), "only some have an `exposure`")
  expect_refusal(rbind(late, framed(kinds_of_lifetimes$counted)["life"]), "units differ")
  expect_refusal(rbind(late, data.frame(life = 3)), "a result of lifetimes")
  expect_refusal(late$life[[3L]], "index")
  expect_identical(late$life[[2L, "entry"]], 2)
  expect_identical(as.matrix(late$life), cbind(left = c(4, 9), right = c(4, 9), entry = c(1, 2)))
  expect_match(printed(summary(rbind(counted, late))), "failed : 5 +running:10")
  expect_match(printed(counted$life[0L]), "0 cases, in 0")
})

test_that("tibbles, dplyr and vctrs keep them too", {
  skip_if_not_installed("dplyr")
  for (life in kinds_of_lifetimes) {
    table <- tibble::as_tibble(framed(life))
    expect_identical(vctrs::vec_c(life[1:3], life[4:10]), life)
    expect_identical(rbind(table[1:3, ], table[4:10, ])$life, life)
    expect_identical(dplyr::bind_rows(table[1:3, ], table[4:10, ])$life, life)
    expect_identical(dplyr::bind_rows(table, data.frame(row = 11L))$life, life[1:11])
    expect_identical(dplyr::filter(table, arm == "b")$life, life[1:5 * 2])
    expect_identical(dplyr::arrange(table, -row)$life, life[10:1])
    expect_identical(dplyr::left_join(data.frame(row = 9:11), table, "row")$life, life[9:11])
    expect_identical(dplyr::mutate(dplyr::group_by(table, arm), again = life[])$again, life)
    expect_identical(dplyr::distinct(rbind(table, table))$life, life)
    expect_identical(dplyr::count(rbind(table, table), life)$n, rep(2L, 10L))
    expect_match(printed(table[1L, ]), format(life[1L]), fixed = TRUE)
    table[1L, ] <- table[2L, ]
    expect_identical(table$life, life[c(2, 2:10)])
  }
  counted <- tibble::tibble(life = lifetimes(c(2, 5), c(1, 0), count = c(3, 10)))
  late <- tibble::tibble(life = lifetimes(c(4, 9), entry = c(1, 2)))
  plain <- tibble::tibble(life = lifetimes(6))
  expect_equal(coef(fitdist(dplyr::bind_rows(plain, counted, late), "exp")), c(rate = 6 / 72))
  expect_equal(coef(fitdist(dplyr::bind_rows(late, counted), "exp")), c(rate = 5 / 66))
  expect_error(late[1L, ] <- counted[1L, ], "weights")
})
