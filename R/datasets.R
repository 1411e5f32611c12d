#' Lifetimes of 50 devices
#'
#' The usual example of a bathtub-shaped hazard: many early failures, a quiet middle, and wear-out.
#'
#' Copies of these data differ. This one has 45 and 46 as its 23rd and 24th values. Table 1 of
#' Alizadeh et al. (2019), the paper of [ollgo], comes from a copy with 45 twice, so its figures
#' differ slightly from fits to this one.
#'
#' @format A numeric vector of 50 failure times, none censored.
#' @source Aarset, M. V. (1987). How to identify a bathtub hazard rate. *IEEE Transactions on
#'   Reliability* 36, 106--108.
#' @examples
#' hist(aarset)
"aarset"

#' Otis IQ scores of 52 men
#'
#' The scores of 52 non-white men whom an insurer hired in 1971, as analysed in the paper of [tlgolln].
#'
#' @format A numeric vector of 52 scores.
#' @source Roberts, H. V. (1988). *Data Analysis for Managers with Minitab*.
#' @examples
#' summary(otis_iq)
"otis_iq"

#' Failure and running times of 30 units in the field
#'
#' From a field-tracking study. Eight units were still running at time 300.
#'
#' The paper of [tlgollw] fits those eight as failures. To reproduce it use `voltage$time`; to
#' respect the censoring use the whole data frame.
#'
#' @format A data frame with 30 rows:
#' \describe{
#'   \item{time}{time of failure, or of the end of observation}
#'   \item{status}{1 for a failure, 0 for a right-censored time}
#' }
#' @source Meeker, W. Q. and Escobar, L. A. (1998). *Statistical Methods for Reliability Data*, p. 383.
#' @examples
#' table(voltage$status)
"voltage"

#' Lifetimes of 30 devices
#'
#' The data of the paper of [olltw]. That paper does not list the values; these reproduce its Weibull
#' and transmuted Weibull fits.
#'
#' @format A numeric vector of 30 lifetimes.
#' @source Kosznik-Biernacka, S. (2007). Makeham's generalised distribution. *Computational Methods in
#'   Science and Technology* 13, 113--120.
#' @examples
#' summary(devices)
"devices"

#' Breaking stresses of 66 carbon fibres
#'
#' Fibres of length 50 mm, as analysed in the paper of [wgo].
#'
#' @format A numeric vector of 66 stresses.
#' @source Nichols, M. D. and Padgett, W. J. (2006). *Quality and Reliability Engineering International*
#'   22, 141--151.
#' @examples
#' hist(carbon_fibres)
"carbon_fibres"

#' Strengths of 51 glass fibres
#'
#' Fibres of length 1.5 cm, as analysed in the paper of [wgo].
#'
#' **This is not the well-known set of 63.** It lacks the twelve values 1.70, 1.70, 1.73, 1.76, 1.76,
#' 1.77, 1.78, 1.81, 1.82, 1.84, 1.84 and 1.89, so fits to it cannot be compared with those in other
#' papers. The paper lists 50 values but analyses 51: the other is a second 1.49, which reproduces
#' its Table 14 and all its fits.
#'
#' @format A numeric vector of 51 strengths.
#' @source Smith, R. L. and Naylor, J. C. (1987). *Applied Statistics* 36, 358--369.
#' @examples
#' hist(glass_fibres)
"glass_fibres"
