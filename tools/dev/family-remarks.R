# Optional additions to the pages of tools/dev/family-pages.R, for what no single part can know: a `note`,
# limiting `cases`, counterparts `elsewhere` that hold only at some values, and the `paper` in full.

remarks <- list(
  go = list(note = "The hazard is `b * exp(a * x)`. For a negative `a`, see `gompertz` in [families()]."),
  wgo = list(
    note = "It is [go] with `a = lambda` and `b = lambda * sigma`, its density weighted by `lambda + y`.",
    cases = "As `lambda` goes to 0 with `lambda * sigma` fixed, it tends to the Lindley with that parameter."
  ),
  tlolln = list(cases = "`alpha = beta = 1` is the smaller of two such normals."),
  palew = list(
    note = "`(nu, rho)` and `(nu * rho, 1 / rho)` give the same distribution. `rho = 1` is a limit.",
    elsewhere = "With `beta = nu = 1` and `rho < 1` it is `VGAM::dexplog(x, scale = alpha, shape = rho)`."
  ),
  gammw = list(
    elsewhere = "`lambda = 0` gives `VGAM::dgengamma.stacy(x, scale = alpha^(-1 / beta), d = beta, k = a)`."
  ),
  linexp = list(
    elsewhere = "With `alpha = 0` it is the Rayleigh, whose `scale` in VGAM is `1 / sqrt(beta)`."
  ),
  wexp = list(cases = "As `alpha` goes to 0, it tends to the gamma with `shape = 2` and `rate = lambda`."),
  glindley = list(cases = "`gamma = 1` is the Lindley."),
  wlindley = list(
    note = "The density is proportional to `x^(c - 1) * (1 + x) * exp(-theta * x)`.",
    cases = "`c = 1` is the Lindley.", elsewhere = "With `c = 1` it is `VGAM::dlind(x, theta)`."
  ),
  nwlindley = list(
    note = "The density is proportional to `(1 + x) * (1 - exp(-lambda * alpha * x)) * exp(-lambda * x)`.",
    cases = "As `alpha` grows, it tends to the Lindley; as it goes to 0, to [wlindley] with `c = 2`."
  )
)

# The package's own six families cite their papers in full.
remarks$ollgo$paper <- c(
  "Alizadeh, M., Tahmasebi, S., Kazemi, M. R., Siyamar Arabi Nejad, H. and Hamedani, G. G. (2019). The odd",
  "log-logistic Gompertz lifetime distribution: properties and applications. *Studia Sci. Math. Hungar.*",
  "56(1), 55--80."
)
remarks$betago$paper <- c(
  "Jafari, A. A., Tahmasebi, S. and Alizadeh, M. (2014). The beta-Gompertz distribution.",
  "*Revista Colombiana de Estad\\enc{\u00ed}{i}stica* 37(1), 141--158."
)
remarks$wgo$paper <- c(
  "Bakouch, H. S. and Abd El-Bar, A. M. T. (2017). A new weighted Gompertz distribution with applications to",
  "reliability data. *Applications of Mathematics* 62(3), 269--296. \\doi{10.21136/AM.2017.0277-16}"
)
remarks$tlgollw$paper <- remarks$tlgolln$paper <- c(
  "Korkmaz, M. \\enc{\u00c7}{C}., Yousof, H. M., Alizadeh, M. and Hamedani, G. G. (2019). The Topp-Leone",
  "generalized odd log-logistic family of distributions: properties, characterizations and applications.",
  "*Commun. Fac. Sci. Univ. Ank. Ser. A1 Math. Stat.*"
)
remarks$olltw$paper <- c(
  "Alizadeh, M., Rasekhi, M., Yousof, H. M., Hamedani, G. G. and Ataei, A. The odd log-logistic transmuted-G",
  "family of distributions: properties, characterizations, applications and different methods of estimation.",
  "*Statistics, Optimization and Information Computing*. \\doi{10.19139/soic-2310-5070-1182}"
)

remarks
