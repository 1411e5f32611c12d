"""Adds exact values to the rows of random-points.R, in the format of tests/testthat/fixtures/values.csv.

The families are written here a second time, straight from their definitions and in 150-digit arithmetic,
so that they share nothing with the package. Needs mpmath.
"""

import csv
import sys
from collections.abc import Callable

from mpmath import erfc, exp, expm1, inf, log, log1p, loggamma, mp, mpf, pi, sin, sqrt

from special_values import fraction

mp.dps = 150
STEP = mpf(10) ** -25

# The cdf, the survival function and the density.
Law = tuple[mpf, mpf, mpf]
BEFORE_SUPPORT = (mpf(0), mpf(1), mpf(0))


def from_hazard(cumulative: mpf, hazard: mpf) -> Law:
    return -expm1(-cumulative), exp(-cumulative), hazard * exp(-cumulative)


def mirror(law: Law) -> Law:
    return law[1], law[0], law[2]


def log_cdf(law: Law) -> mpf:
    return log(law[0]) if law[0] < law[1] else log1p(-law[1])


def widened(tiny: mpf, formula: Callable[[], Law]) -> Law:
    """The formula with enough digits to survive a cancellation of the order of tiny squared."""
    with mp.extradps(max(0, int(-2 * log(tiny, 10)))):
        return formula()


def gompertz(x: mpf, a: mpf, b: mpf, constant: mpf = mpf(0)) -> Law:
    return from_hazard(b * (expm1(a * x) / a if a else x) + constant * x, b * exp(a * x) + constant)


def weibull(x: mpf, shape: mpf, scale: mpf) -> Law:
    return from_hazard((x / scale) ** shape, shape / x * (x / scale) ** shape)


def normal(x: mpf, mean: mpf, sd: mpf) -> Law:
    z = (x - mean) / sd
    return erfc(-z / sqrt(2)) / 2, erfc(z / sqrt(2)) / 2, exp(-z * z / 2) / sd / sqrt(2 * pi)


def gamma(z: mpf, shape: mpf, slope: mpf) -> Law:
    kernel = exp(shape * log(z) - z - loggamma(shape))
    if z < shape + 10:
        lower = kernel / shape * mp.hyp1f1(1, shape + 1, z)
        return lower, 1 - lower, kernel / z * slope
    upper = kernel / fraction(z + 1 - shape, lambda k: (-k * (k - shape), z + 2 * k + 1 - shape))
    return 1 - upper, upper, kernel / z * slope


def lindley(w: mpf, c: mpf, slope: mpf) -> Law:
    return widened(w, lambda: from_hazard(w - log1p(w / (1 + c)), slope * (c + w) / (1 + c + w)))


def mixture(*parts: tuple[mpf, Law]) -> Law:
    total = sum(weight for weight, _ in parts)
    cdf, survival, density = (sum(weight * law[i] for weight, law in parts) / total for i in range(3))
    return cdf, survival, density


def tilted(x: mpf, alpha: mpf, rate: mpf, shapes: range) -> Law:
    """The density proportional to (1 - exp(-alpha rate x)) exp(-rate x) times the sum of x^(shape - 1)."""
    def formula() -> Law:
        rates = ((1, rate), (-1, rate * (1 + alpha)))
        return mixture(*((sign / r**k, gamma(r * x, mpf(k), r)) for sign, r in rates for k in shapes))
    return widened(rate * x, formula)


def power(law: Law, alpha: mpf) -> Law:
    log_power = alpha * log_cdf(law)
    return exp(log_power), -expm1(log_power), alpha * law[2] * exp(log_power) / law[0]


def oll(law: Law, alpha: mpf) -> Law:
    u, v = exp(alpha * log_cdf(law)), exp(alpha * log_cdf(mirror(law)))
    return u / (u + v), v / (u + v), alpha * law[2] * u * v / (law[0] * law[1] * (u + v) ** 2)


def transmuted(law: Law, weight: mpf) -> Law:
    g, s, density = law
    plus, minus = 1 + weight, 1 - weight
    return g * (g + plus * s), s * (s + minus * g), density * (plus * s + minus * g)


def marshall_olkin(law: Law, beta: mpf) -> Law:
    total = law[0] + beta * law[1]
    return law[0] / total, beta * law[1] / total, beta * law[2] / total**2


def kumaraswamy(law: Law, alpha: mpf, beta: mpf) -> Law:
    return mirror(power(mirror(power(law, alpha)), beta))


def tloll(law: Law, alpha: mpf, beta: mpf) -> Law:
    return power(kumaraswamy(oll(law, beta), mpf(1), mpf(2)), alpha)


def beta(law: Law, a: mpf, b: mpf) -> Law:
    g, s, density = law
    if g * (b + 1) > s * (a + 1):
        return mirror(beta(mirror(law), b, a))
    kernel = exp(a * log_cdf(law) + b * log_cdf(mirror(law)) + loggamma(a + b) - loggamma(a) - loggamma(b))

    def term(k: int) -> tuple[mpf, mpf]:
        m = k // 2
        top = -(a + m) * (a + b + m) if k % 2 else m * (b - m)
        return top * g / ((a + k - 1) * (a + k)), mpf(1)

    lower = kernel / a / fraction(mpf(1), term)
    return lower, 1 - lower, kernel * density / (g * s)


def pal(law: Law, rho: mpf) -> Law:
    if rho == 1:
        return law
    g, s, density = law
    scale = log(rho)
    return -log1p((1 / rho - 1) * g) / scale, log1p((rho - 1) * s) / scale, density * (rho - 1) / ((g + rho * s) * scale)


def shifted_gompertz(x: mpf, alpha: mpf, rate: mpf) -> Law:
    g, s, density = gompertz(x, mpf(0), rate)
    return mirror(from_hazard(alpha * s - log_cdf((g, s, density)), density * (alpha + 1 / g)))


def weibull_extension(x: mpf, rate: mpf, alpha: mpf, shape: mpf) -> Law:
    z = (x / alpha) ** shape
    return from_hazard(rate * alpha * expm1(z), rate * alpha * exp(z) * shape * z / x)


def gamma_weibull(x: mpf, a: mpf, alpha: mpf, rate: mpf, shape: mpf) -> Law:
    z = alpha * x**shape * exp(rate * x)
    return gamma(z, a, z * (shape / x + rate))


def from_odds(odds: mpf, slope: mpf) -> Law:
    return odds / (1 + odds), 1 / (1 + odds), slope / (1 + odds) ** 2


def scaled(law: Law, slope: mpf) -> Law:
    """The law of a variable by which that of `law` has this derivative."""
    return law[0], law[1], law[2] * slope


def log_logistic(x: mpf, shape: mpf, scale: mpf) -> Law:
    return from_odds((x / scale) ** shape, shape / x * (x / scale) ** shape)


def smallest_extreme(x: mpf, location: mpf, scale: mpf) -> Law:
    return from_hazard(exp((x - location) / scale), exp((x - location) / scale) / scale)


def generalised_f(x: mpf, mu: mpf, sigma: mpf, q: mpf, p: mpf = mpf(0)) -> Law:
    w, delta = (log(x) - mu) / sigma, sqrt(q * q + 2 * p)
    if p:
        a, b = 2 / (delta * (delta + q)), 2 / (delta * (delta - q))
        odds = a / b * exp(delta * w)
        law = beta(from_odds(odds, delta * odds), a, b)
    elif q:
        law = gamma(exp(q * w) / q**2, 1 / q**2, exp(q * w) / abs(q))
        law = law if q > 0 else mirror(law)
    else:
        law = normal(w, mpf(0), mpf(1))
    return scaled(law, 1 / (sigma * x))


def inverse_gaussian(x: mpf, mean: mpf, shape: mpf) -> Law:
    def formula() -> Law:
        r = sqrt(shape / x)
        near, far = (normal(r * (x / mean + sign), mpf(0), mpf(1)) for sign in (-1, 1))
        extra = exp(2 * shape / mean) * far[1]
        return near[0] + extra, near[1] - extra, near[2] * r / x
    return widened(min(mean, shape) / x, formula)


def birnbaum_saunders(x: mpf, scale: mpf, shape: mpf) -> Law:
    root = sqrt(x / scale)
    return scaled(normal(root - 1 / root, mpf(0), shape), (root + 1 / root) / (2 * x))


def lehmann(law: Law, alpha: mpf) -> Law:
    return mirror(power(mirror(law), alpha))


def of_hazard(outer: Callable[..., Law]) -> Callable[..., Law]:
    """The generator under which the cumulative hazard has the law `outer`."""
    return lambda law, *p: scaled(outer(-log_cdf(mirror(law)), *p), law[2] / law[1])


def of_odds(outer: Callable[..., Law]) -> Callable[..., Law]:
    return lambda law, *p: scaled(outer(law[0] / law[1], *p), law[2] / law[1] ** 2)


def unit_gamma(z: mpf, shape: mpf) -> Law:
    return gamma(z, shape, mpf(1))


def poisson(law: Law, rate: mpf) -> Law:
    if not rate:
        return law
    g, s, density = law
    total, decay = expm1(-rate), exp(-rate * g)
    return expm1(-rate * g) / total, decay * expm1(-rate * s) / total, -rate * decay * density / total


def sine(law: Law) -> Law:
    g, s, density = law
    return sin(pi * g / 2), 2 * sin(pi * s / 4) ** 2, density * pi / 2 * sin(pi * s / 2)


def competing(first: Law, second: Law) -> Law:
    return first[0] + first[1] * second[0], first[1] * second[1], first[2] * second[1] + first[1] * second[2]


FAMILIES: dict[str, Callable[..., Law]] = {
    "exp": lambda x, rate: gompertz(x, mpf(0), rate),
    "weibull": weibull,
    "norm": normal,
    "lnorm": lambda x, mean, sd: generalised_f(x, mean, sd, mpf(0)),
    "gamma": lambda x, shape, rate: gamma(rate * x, shape, rate),
    "llogis": log_logistic,
    "gompertz": gompertz,
    "weibull3": lambda x, shape, scale, shift: weibull(x - shift, shape, scale) if x > shift else BEFORE_SUPPORT,
    "gengamma": generalised_f,
    "genf": generalised_f,
    "frechet": lambda x, shape, scale: mirror(scaled(weibull(1 / x, shape, 1 / scale), 1 / x**2)),
    "gumbel": lambda x, location, scale: mirror(smallest_extreme(-x, -location, scale)),
    "sev": smallest_extreme,
    "logis": lambda x, location, scale: from_odds(exp((x - location) / scale), exp((x - location) / scale) / scale),
    "invgauss": inverse_gaussian,
    "bisa": birnbaum_saunders,
    "lomax": lambda x, shape, scale: lehmann(log_logistic(x, mpf(1), scale), shape),
    "burr": lambda x, outer, shape, scale: lehmann(log_logistic(x, shape, scale), outer),
    "dagum": lambda x, outer, shape, scale: power(log_logistic(x, shape, scale), outer),
    "chen": lambda x, shape, rate: weibull_extension(x, rate, mpf(1), shape),
    "gamgo": lambda x, a, b, s: lehmann(from_odds(s * b * (expm1(a * x) / a if a else x), s * b * exp(a * x)), 1 / s),
    "betago": lambda x, theta, a, *p: beta(gompertz(x, a, theta), *p),
    "wgo": lambda x, a, s: lindley(s * expm1(a * x), a * s, a * s * exp(a * x)),
    "tlgollw": lambda x, a, b, t, rate, k: tloll(power(weibull(x, k, 1 / rate), t), a, b),
    "tlgolln": lambda x, a, b, t, mu, sd: tloll(power(normal(x, mu, sd), t), a, b),
    "olltw": lambda x, alpha, weight, a, b: oll(transmuted(weibull(x, b, a), weight), alpha),
    "go": gompertz,
    "gomak": gompertz,
    "sgo": shifted_gompertz,
    "emwe": lambda x, rate, a, b, c: power(weibull_extension(x, rate, a, b), c),
    "palew": lambda x, a, b, nu, rho: pal(marshall_olkin(weibull(x, b, a), nu), rho),
    "gammw": gamma_weibull,
    "linexp": lambda x, a, b: from_hazard(a * x + b * x * x / 2, a + b * x),
    "wexp": lambda x, alpha, rate: tilted(x, alpha, rate, range(1, 2)),
    "nwlindley": lambda x, alpha, rate: tilted(x, alpha, rate, range(1, 3)),
    "muth": lambda x, a: widened(x, lambda: from_hazard(expm1(a * x) / a - a * x, exp(a * x) - a)),
    "glindley": lambda x, a, c: power(lindley(a * x, a, a), c),
    "wlindley": lambda x, c, t: mixture((t, gamma(t * x, c, t)), (c, gamma(t * x, c + 1, t))),
}

# The other names are a generator's prefix and a baseline's suffix.
GENERATORS: dict[str, Callable[..., Law]] = {
    "oll": oll, "g": power, "exp": power, "kw": kumaraswamy, "beta": beta, "tloll": tloll, "trans": transmuted,
    "mo": marshall_olkin, "mog": lambda law, a, b: marshall_olkin(power(law, a), b),
    "mc": lambda law, a, b, c: beta(power(law, c), a, b),
}


# What can stand before a dot in a name, as in "cure.weibull", with the number of its parameters.
OUTER: dict[str, tuple[int, Callable[..., Law]]] = {
    "lehmann2": (1, lehmann),
    "odd_burr": (2, lambda law, a, b: lehmann(oll(law, a), b)),
    "odd_gamma": (1, of_odds(unit_gamma)),
    "odd_weibull": (2, of_odds(lambda z, a, b: weibull(z, a, b ** (-1 / a)))),
    "gamma_zb": (1, of_hazard(unit_gamma)),
    "gamma_rb": (1, lambda law, a: mirror(of_hazard(unit_gamma)(mirror(law), a))),
    "weibull_x": (2, of_hazard(weibull)),
    "logistic_x": (1, of_hazard(lambda z, a: log_logistic(z, a, mpf(1)))),
    "poisson": (1, poisson),
    "alpha_power": (1, lambda law, a: poisson(law, -log(a))),
    "sine": (0, sine),
    "cure": (1, lambda law, c: ((1 - c) * law[0], c + (1 - c) * law[1], (1 - c) * law[2])),
}


def law_of(name: str, x: mpf, *p: mpf) -> Law:
    """A combination, as in "mixture.weibull.lnorm", is of two families with two parameters each."""
    head, _, rest = name.partition(".")
    if head in ("mixture", "competing"):
        first, second = (law_of(part, x, *p[2 * i:2 * i + 2]) for i, part in enumerate(rest.split(".")))
        return competing(first, second) if head == "competing" else mixture((p[4], first), (1 - p[4], second))
    if head == "shift":
        return law_of(rest, x - p[-1], *p[:-1]) if x > p[-1] else BEFORE_SUPPORT
    if rest:
        inner = len(p) - OUTER[head][0]
        return OUTER[head][1](law_of(rest, x, *p[:inner]), *p[inner:])
    if name in FAMILIES:
        return FAMILIES[name](x, *p)
    if name.endswith("e"):
        return GENERATORS[name[:-1]](gompertz(x, mpf(0), p[0]), *p[1:])
    suffix = "go" if name.endswith("go") else name[-1]
    baseline = {"go": gompertz, "w": weibull, "n": normal}[suffix]
    return GENERATORS[name.removesuffix(suffix)](baseline(x, *p[:2]), *p[2:])


def logs(name: str, inputs: list[mpf]) -> list[mpf]:
    law = law_of(name, *inputs)
    return [log(law[2]), log_cdf(law), log_cdf(mirror(law)), log(law[2] / law[1])]


def exact(row: dict[str, str]) -> list[float] | None:
    """The four logs, their scales and the scale of x; None if the point is too far out to be of use."""
    name = row["family"]
    inputs = [mpf(float(text)) for text in [row["x"], *(pair.split("=")[1] for pair in row["par"].split(";"))]]
    if not law_of(name, *inputs)[2]:
        return None
    values = logs(name, inputs)
    if not -2e6 < min(values[1:3]) or not all(-inf < value < inf for value in values):
        return None
    # A parameter at the closed end 1 of its range is exact, and the slope there can be infinite.
    moving = [i for i, value in enumerate(inputs) if i == 0 or abs(value) != 1]
    nudged = [logs(name, [value * (1 - STEP * (i == j)) for j, value in enumerate(inputs)]) for i in moving]
    slopes = [[abs(other[k] - values[k]) / STEP for other in nudged] for k in range(4)]
    scales = [abs(value) + sum(slope) for value, slope in zip(values, slopes)]
    if not all(scale < inf for scale in scales):
        return None
    smaller = 1 if values[1] < values[2] else 2
    # Where a cdf has levelled off below 1, x has no effect, and any quantile will do.
    slopes[smaller][0] += mpf(10) ** -300
    return [float(number) for number in [*values, *scales, abs(inputs[0]) * scales[smaller] / slopes[smaller][0]]]


def main() -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow("family par x log_pdf log_cdf log_sf log_haz pdf_scale cdf_scale sf_scale haz_scale x_scale".split())
    for row in csv.DictReader(sys.stdin):
        if numbers := exact(row):
            writer.writerow([row["family"], row["par"], row["x"], *numbers[:4], *(f"{x:.2g}" for x in numbers[4:])])


if __name__ == "__main__":
    main()
