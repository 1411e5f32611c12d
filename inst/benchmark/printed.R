# Built-in families as papers print them: each with its density, and its hazard or survival function.
# The tests use them too.

printed_families <- local({
  gompertz <- list(S = quote(exp(-b / a * (exp(a * x) - 1))), h = quote(b * exp(a * x)))
  weibull <- list(S = quote(exp(-(x / scale)^shape)), h = quote(shape / scale * (x / scale)^(shape - 1)))
  written <- function(node, values) do.call(substitute, list(node, values))
  # The forms of a generator on a baseline whose parameters are renamed by `...`.
  on <- function(.base, .forms, ...) {
    base <- lapply(.base, written, list(...))
    lapply(.forms, written, list(G = bquote(1 - .(base$S)), g = bquote(.(base$h) * .(base$S))))
  }
  oll <- alist(
    f = alpha * g * (G * (1 - G))^(alpha - 1) / (G^alpha + (1 - G)^alpha)^2,
    h = alpha * g * G^(alpha - 1) / ((1 - G) * (G^alpha + (1 - G)^alpha))
  )
  beta <- alist(
    f = g * G^(alpha - 1) * (1 - G)^(beta - 1) / beta(alpha, beta), S = 1 - pbeta(G, alpha, beta)
  )
  odds <- quote(G^(beta * theta) + (1 - G^theta)^beta)
  tlgoll <- lapply(FUN = written, list(D = odds), X = alist(
    f = 2 * alpha * beta * theta * g * G^(beta * theta - 1) * (1 - G^theta)^(2 * beta - 1) / D^3 *
      (1 - (1 - G^(beta * theta) / D)^2)^(alpha - 1),
    S = 1 - (1 - (1 - G^(beta * theta) / D)^2)^alpha
  ))
  transmuted <- alist(G = G * (1 + lambda - lambda * G), g = g * (1 + lambda - 2 * lambda * G))
  ollt <- lapply(oll, written, transmuted)
  kumaraswamy <- alist(
    f = alpha * beta * g * G^(alpha - 1) * (1 - G^alpha)^(beta - 1),
    h = alpha * beta * g * G^(alpha - 1) / (1 - G^alpha)
  )
  weighted <- alist(
    f = lambda * sigma^2 * (lambda + y) * exp(lambda * x - sigma * y) / (1 + lambda * sigma),
    h = lambda * sigma^2 * (lambda + y) * exp(lambda * x) / (1 + lambda * sigma + sigma * y)
  )
  list(
    ollgo = c(on(gompertz, oll), list(at = list(a = 0.5, b = 0.2, alpha = 0.6))),
    betago = c(
      on(gompertz, beta, a = quote(gamma), b = quote(theta)),
      list(at = list(theta = 0.3, gamma = 0.8, alpha = 0.4, beta = 2.5))
    ),
    wgo = c(
      lapply(weighted, written, alist(y = exp(lambda * x) - 1)), list(at = list(lambda = 0.7, sigma = 0.3))
    ),
    tlgollw = c(
      on(weibull, tlgoll, scale = quote(1 / lambda), shape = quote(gamma)),
      list(at = list(alpha = 1.7, beta = 0.8, theta = 2, lambda = 0.5, gamma = 1.4))
    ),
    olltw = c(on(weibull, ollt, scale = quote(a), shape = quote(b)), list(
      at = list(alpha = 1.6, lambda = -0.4, a = 2, b = 1.3), lower = c(lambda = -1), upper = c(lambda = 1)
    )),
    kww = c(on(weibull, kumaraswamy), list(at = list(shape = 1.5, scale = 2, alpha = 2, beta = 0.7))),
    go = c(gompertz, list(at = list(a = 0.09, b = 2e-5))),
    gomak = list(
      h = quote(lambda + b * exp(a * x)), S = bquote(exp(-lambda * x) * .(gompertz$S)),
      at = list(a = 0.1, b = 1e-4, lambda = 0.002)
    ),
    weibull = c(weibull, list(at = list(shape = 0.4, scale = 3000))),
    gamma = list(
      f = quote(x^(shape - 1) * exp(-rate * x)), h = quote(x^(shape - 1) * exp(-rate * x) * rate^shape /
        (gamma(shape) * (1 - pgamma(rate * x, shape)))),
      at = list(shape = 7.5, rate = 0.02)
    ),
    lnorm = list(
      f = quote(dnorm(log(x), meanlog, sdlog) / x), S = quote(1 - pnorm(log(x), meanlog, sdlog)),
      at = list(meanlog = -3, sdlog = 0.2), lower = c(meanlog = -Inf)
    ),
    lomax = list(
      h = quote(shape / (scale + x)), S = quote((1 + x / scale)^-shape), at = list(shape = 0.8, scale = 5)
    ),
    logis = list(
      h = quote(1 / (scale * (1 + exp(-(x - location) / scale)))),
      S = quote(1 / (1 + exp((x - location) / scale))),
      at = list(location = 40, scale = 3), lower = c(location = -Inf), support = c(-Inf, Inf)
    )
  )
})

# One of them, typed from its "hazard" or its "density".
printed_family <- function(name, given) {
  forms <- printed_families[[name]]
  density <- if (is.null(forms[["f"]])) bquote(.(forms$h) * .(forms$S)) else forms$f
  hazard <- if (is.null(forms[["h"]])) bquote(.(density) / .(forms$S)) else forms$h
  formula <- stats::as.formula(call("~", if (given == "hazard") hazard else density))
  ranges <- forms[intersect(names(forms), c("lower", "upper", "support"))]
  do.call(baseline, c(stats::setNames(list(formula), given), ranges))
}
