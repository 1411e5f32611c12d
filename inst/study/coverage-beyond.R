# How often the average's intervals beyond the follow-up hold what later happened, in real studies that are
# cut short. docs/choosing.md reports it, and coverage.R runs it. Nothing here is random. It needs the
# packages survival, MASS, boot and KMsurv.

library(oddgompertz)

# The columns `time`, `status` and `group` of a study of two groups.
two_groups <- function(data, time, status, group) {
  columns <- eval(substitute(list(time, status, group)), data, parent.frame())
  data.frame(time = columns[[1L]], status = as.double(columns[[2L]]), group = factor(columns[[3L]]))
}

# The studies on which the form of the change was chosen. The help page of each data set gives its source.
first_studies <- alist(
  colon_death = two_groups(subset(survival::colon, etype == 2 & rx != "Lev"), time, status, rx),
  colon_recurrence = two_groups(subset(survival::colon, etype == 1 & rx != "Lev"), time, status, rx),
  gbsg = two_groups(survival::gbsg, rfstime, status, hormon),
  mgus2 = two_groups(survival::mgus2, futime, death, sex),
  lung = two_groups(survival::lung, time, status == 2, sex),
  flchain = two_groups(subset(survival::flchain, futime > 0), futime, death, sex),
  diabetic = two_groups(survival::diabetic, time, status, trt),
  aids = two_groups(subset(MASS::Aids2, death > diag), death - diag, status == "D", age > 37),
  veteran = two_groups(survival::veteran, time, status, trt),
  nafld = two_groups(survival::nafld1, futime, status, male),
  transplant = two_groups(subset(survival::transplant, futime > 0), futime, event == "ltx", abo == "O")
)

# Those that were added to choose its two standard deviations.
second_studies <- alist(
  rotterdam_death = two_groups(survival::rotterdam, dtime, death, chemo),
  rotterdam_recurrence = two_groups(survival::rotterdam, rtime, recur, meno),
  pbc = two_groups(subset(survival::pbc, !is.na(trt)), time, status == 2, trt),
  nwtco = two_groups(survival::nwtco, edrel, rel, histol),
  myeloid = two_groups(survival::myeloid, futime, death, trt),
  myeloma = two_groups(subset(survival::myeloma, entry == 0 & futime > 0), futime, death, year > 80),
  mgus = two_groups(survival::mgus, futime, death, sex),
  udca = two_groups(survival::udca1, futime, status, trt),
  rats = two_groups(survival::rats, time, status, rx),
  stanford = two_groups(survival::stanford2, time, status, age > 44),
  kidney = two_groups(survival::kidney, time, status, age > 45),
  cgd = two_groups(survival::cgd0, ifelse(is.na(etime1), futime, etime1), !is.na(etime1), treat),
  bladder = two_groups(subset(survival::bladder, enum == 1), stop, event, rx),
  jasa = two_groups(subset(survival::jasa, futime > 0), futime, fustat, age > 48),
  melanoma = two_groups(MASS::Melanoma, time, status == 1, sex),
  channing = two_groups(subset(boot::channing, time > 0), time, cens, sex)
)

# KMsurv does not load its data sets by itself.
from_kmsurv <- function(name) get(utils::data(list = name, package = "KMsurv", envir = environment()))

# Others, which had no part in any choice.
held_out_studies <- alist(
  alloauto = two_groups(from_kmsurv("alloauto"), time, delta, type),
  bfeed = two_groups(from_kmsurv("bfeed"), duration, delta, smoke),
  bmt = two_groups(from_kmsurv("bmt"), t2, d3, z3),
  burn_infection = two_groups(from_kmsurv("burn"), T3, D3, Z1),
  burn_excision = two_groups(from_kmsurv("burn"), T1, D1, Z1),
  kidtran = two_groups(from_kmsurv("kidtran"), time, delta, gender),
  larynx = two_groups(from_kmsurv("larynx"), time, delta, stage > 2),
  pneumon = two_groups(from_kmsurv("pneumon"), chldage, hospital, smoke > 0),
  std = two_groups(from_kmsurv("std"), time, rinfct, race),
  tongue = two_groups(from_kmsurv("tongue"), time, delta, type)
)

# A quick slice takes this many studies from the start of each list.
quick_studies <- 3L

# The last time at which both groups have a tenth of their cases at risk, and at least 15.
late_time <- function(study) {
  last_of <- function(times) sort(times, decreasing = TRUE)[max(length(times) %/% 10L, 15L)]
  min(tapply(study$time, study$group, last_of))
}

# The study is cut at these shares of that time, if each group then has this many events.
cut_shares <- c(1 / 4, 1 / 2)
least_events <- 8L

# The 95% intervals at the `late` time from the study up to `cut`, with what was `later` seen.
predict_from_cut <- function(cut, study, late) {
  early <- study
  early$status <- study$status * (study$time <= cut)
  early$time <- pmin(study$time, cut)
  if (min(tapply(early$status, early$group, sum)) < least_events) return(NULL)
  later <- summary(survival::survfit(survival::Surv(time, status) ~ group, study), late)$surv
  by_group <- lapply(split(early[c("time", "status")], early$group), compare_fits, "standard")
  joint <- compare_regressions(lifetimes(time, status) ~ group, early)
  groups <- data.frame(group = levels(study$group))
  rows <- function(answer, found, later) data.frame(answer, found[c("lower", "upper")], later)
  rbind(
    rows("compare_fits()", do.call(rbind, lapply(by_group, predict, late)), later),
    rows("compare_regressions()", predict(joint, groups, late), later),
    rows("difference of groups", standardise(joint, groups, late, contrast = "difference"), diff(later))
  )
}

# The interval score of a 95% interval is its width plus this many times any miss.
miss_charge <- 2 / 0.05

score_studies <- function(studies) {
  found <- do.call(rbind, lapply(studies, function(call) {
    study <- eval(call)
    late <- late_time(study)
    do.call(rbind, lapply(cut_shares * late, predict_from_cut, study, late))
  }))
  miss <- pmax(found$lower - found$later, found$later - found$upper, 0)
  width <- found$upper - found$lower
  each <- cbind(cases = 1, holds = 100 * (miss == 0), width = width, score = width + miss_charge * miss)
  totals <- rowsum(each, found$answer)
  data.frame(answer = rownames(totals), cases = totals[, 1L], totals[, -1L] / totals[, 1L], row.names = NULL)
}

# For each set of studies and each answer: the number of cases, the percentage in which the interval holds the
# later Kaplan-Meier estimate, and its mean width and score.
coverage_beyond <- function(quick = FALSE) {
  sets <- list(first = first_studies, second = second_studies, `held out` = held_out_studies)
  if (quick) sets <- lapply(sets, utils::head, quick_studies)
  tables <- lapply(names(sets), function(set) data.frame(studies = set, score_studies(sets[[set]])))
  do.call(rbind, tables)
}
