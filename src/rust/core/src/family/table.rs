//! The one table of families, and that of generators. The exports, the fitter, the help and the
//! tests all read them.

use super::about::About;
use super::baseline::{self as base, Baseline};
use super::cure::Cure;
use super::frailty::SharedFrailty;
use super::generator::{self as step, Generator};
use super::transform::{Shift, Transform};
use Argument::{Fixed, Named, Reciprocal};

/// What a row passes for one parameter of a baseline or generator.
#[derive(Clone, Copy, Debug)]
pub(super) enum Argument {
    /// The row's parameter with this name.
    Named(&'static str),
    /// 1 over it.
    Reciprocal(&'static str),
    /// A number.
    Fixed(f64),
}

/// One part that a generator's row puts on a family.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// It transforms the cdf.
    OfCdf(&'static dyn Generator),
    /// It transforms x.
    OfX(&'static dyn Transform),
}

/// A generator that users can name: one transform, or several from the inside out.
pub struct GeneratorRow {
    /// What users call it.
    pub name: &'static str,
    /// Its name in words.
    pub title: &'static str,
    /// Who proposed it.
    pub source: &'static str,
    /// Its parameters, in order.
    pub parameters: &'static [&'static str],
    pub(super) steps: &'static [(Step, &'static [Argument])],
}

/// A family that users can name.
pub struct FamilyRow {
    /// What users call it.
    pub name: &'static str,
    /// Its name in words.
    pub title: &'static str,
    /// Who proposed it.
    pub source: &'static str,
    /// Whether it has d, p, q, r, h, H and m functions of its own. R or other packages have the others.
    pub exported: bool,
    /// Its parameters, in order.
    pub parameters: &'static [&'static str],
    /// Calls of its density in other packages, beside [those of its baseline](About::counterparts).
    pub counterparts: &'static [&'static str],
    pub(super) baseline: (&'static dyn Baseline, &'static [Argument]),
    /// Generators from the inside out, each with the family's names for its parameters.
    pub(super) generators: &'static [(&'static GeneratorRow, &'static [&'static str])],
}

/// A row's arguments: `name`, `(1 / name)` or a number.
macro_rules! argument {
    ((1 / $name:ident)) => {
        Reciprocal(stringify!($name))
    };
    ($name:ident) => {
        Named(stringify!($name))
    };
    ($value:literal) => {
        Fixed($value)
    };
}

/// Rows of the form `CONSTANT = name(parameters) "title", "source": Step(arguments) => Step(arguments);`,
/// first those that users can compose and then those that only named families use.
macro_rules! generators {
    (@rows $(
        $constant:ident = $name:ident($($parameter:ident),*) $title:literal, $source:literal:
            $($step:ident($($argument:tt),*))=>+;
    )*) => {$(
        const $constant: GeneratorRow = GeneratorRow {
            name: stringify!($name),
            title: $title,
            source: $source,
            parameters: &[$(stringify!($parameter)),*],
            steps: &[$((Step::OfCdf(&step::$step), &[$(argument!($argument)),*])),+],
        };
    )*};
    ({$(
        $constant:ident = $name:ident $parameters:tt $title:literal, $source:literal: $($step:ident $arguments:tt)=>+;
    )*} {$($hidden:tt)*}) => {
        generators!(@rows $($constant = $name $parameters $title, $source: $($step $arguments)=>+;)* $($hidden)*);

        /// The generators that users can compose.
        pub static GENERATORS: &[GeneratorRow] = &[$($constant),*];
    };
}

/// Rows of the form `name(parameters) "title", "source": Baseline(arguments) => GENERATOR(names);`. Before
/// the semicolon may come counterparts, each after a comma.
macro_rules! families {
    ($($exported:literal {$(
        $name:ident($($parameter:ident),*) $title:literal, $source:literal:
            $base:ident($($argument:tt),*) $(=> $generator:ident($($given:ident),*))* $(, $counterpart:literal)*;
    )*})*) => {
        &[$($(FamilyRow {
            name: stringify!($name),
            title: $title,
            source: $source,
            exported: $exported,
            parameters: &[$(stringify!($parameter)),*],
            counterparts: &[$($counterpart),*],
            baseline: (&base::$base, &[$(argument!($argument)),*]),
            generators: &[$((&$generator, &[$(stringify!($given)),*])),*],
        },)*)*]
    };
}

generators! {{
    OLL = oll(alpha) "odd log-logistic", "Gleaton and Lynch (2006)": OddLogLogistic(alpha);
    EXPONENTIATED = exponentiated(alpha) "exponentiated", "Lehmann (1953)": Exponentiated(alpha);
    TRANSMUTED = transmuted(lambda) "transmuted", "Shaw and Buckley (2007)": Transmuted(lambda);
    TOPP_LEONE = topp_leone(alpha) "Topp-Leone", "Al-Shomrani et al. (2016)":
        ProportionalHazards(2.0) => Exponentiated(alpha);
    BETA = beta(alpha, beta) "beta", "Eugene et al. (2002)": Beta(alpha, beta);
    KUMARASWAMY = kumaraswamy(alpha, beta) "Kumaraswamy", "Cordeiro and de Castro (2011)":
        Exponentiated(alpha) => ProportionalHazards(beta);
    MCDONALD = mcdonald(alpha, beta, c) "McDonald", "Alexander et al. (2012)":
        Exponentiated(c) => Beta(alpha, beta);
    MARSHALL_OLKIN = marshall_olkin(beta) "Marshall-Olkin", "Marshall and Olkin (1997)": MarshallOlkin(beta);
    OLLT = ollt(alpha, lambda) "odd log-logistic transmuted", "Alizadeh, Rasekhi et al.":
        Transmuted(lambda) => OddLogLogistic(alpha);
    TLGOLL = tlgoll(alpha, beta, theta) "Topp-Leone generalized odd log-logistic", "Korkmaz et al. (2019)":
        Exponentiated(theta) => OddLogLogistic(beta) => ProportionalHazards(2.0) => Exponentiated(alpha);
    TLOLL = tloll(alpha, beta) "Topp-Leone odd log-logistic", "Brito et al. (2017)":
        OddLogLogistic(beta) => ProportionalHazards(2.0) => Exponentiated(alpha);
    LEHMANN2 = lehmann2(alpha) "Lehmann type II", "Lehmann (1953)": ProportionalHazards(alpha);
    ODD_BURR = odd_burr(alpha, beta) "odd Burr", "Alizadeh et al. (2017)":
        OddLogLogistic(alpha) => ProportionalHazards(beta);
    ODD_GAMMA = odd_gamma(alpha) "odd gamma", "Torabi and Montazeri (2012)": OddGamma(alpha);
    ODD_WEIBULL = odd_weibull(alpha, beta) "odd Weibull", "Bourguignon et al. (2014)": OddWeibull(alpha, beta);
    GAMMA_ZB = gamma_zb(alpha) "Zografos-Balakrishnan gamma", "Zografos and Balakrishnan (2009)":
        GammaOfHazard(alpha);
    GAMMA_RB = gamma_rb(alpha) "Ristic-Balakrishnan gamma", "Ristic and Balakrishnan (2012)":
        GammaOfLogCdf(alpha);
    WEIBULL_X = weibull_x(alpha, beta) "Weibull-X", "Alzaatreh et al. (2013)": WeibullOfHazard(alpha, beta);
    LOGISTIC_X = logistic_x(alpha) "logistic-X", "Tahir et al. (2016)": LogisticOfHazard(alpha);
    POISSON = poisson(lambda) "Poisson", "classical": Poisson(lambda);
    ALPHA_POWER = alpha_power(alpha) "alpha power", "Mahdavi and Kundu (2017)": AlphaPower(alpha);
    SINE = sine() "sine", "Kumar et al. (2015)": Sine();
} {
    PAL = pal(rho) "P-A-L", "Pappas et al. (2012)": Pal(rho);
    FRAILTY = frailty(s) "gamma frailty", "Vaupel et al. (1979)": GammaFrailty(s);
}}

const CURE: GeneratorRow = GeneratorRow {
    name: "cure",
    title: "cure-fraction",
    source: "Boag (1949)",
    parameters: &["cure"],
    steps: &[(Step::OfCdf(&Cure), &[Named("cure")])],
};

const SHIFT: GeneratorRow = GeneratorRow {
    name: "shift",
    title: "shifted",
    source: "classical",
    parameters: &["shift"],
    steps: &[(Step::OfX(&Shift), &[Named("shift")])],
};

/// All that users can compose: [`GENERATORS`], which keep the support and the total probability, and the two
/// that do not.
pub fn generator_rows() -> impl Iterator<Item = &'static GeneratorRow> + Clone {
    GENERATORS.iter().chain([&CURE, &SHIFT])
}

/// What each baseline, generator and transform in the two tables says of itself, once each, and a shared
/// frailty.
pub fn table_parts() -> Vec<About> {
    let rows = generator_rows().chain(FAMILIES.iter().flat_map(|row| row.generators).map(|used| used.0));
    let steps = rows.flat_map(|row| row.steps).map(|step| match step.0 {
        Step::OfCdf(part) => part.about(),
        Step::OfX(part) => part.about(),
    });
    let mut parts: Vec<About> = FAMILIES.iter().map(|row| row.baseline.0.about()).chain(steps).collect();
    parts.push(SharedFrailty.about());
    parts.sort_by_key(|part| part.name);
    parts.dedup_by_key(|part| part.name);
    parts
}

/// The named families, then those whose functions other packages export.
pub static FAMILIES: &[FamilyRow] = families! {
    true {
        ollgo(a, b, alpha) "odd log-logistic Gompertz", "Alizadeh et al. (2019)": Gompertz(a, b) => OLL(alpha);
        betago(theta, gamma, alpha, beta) "beta-Gompertz", "Jafari et al. (2014)":
            Gompertz(gamma, theta) => BETA(alpha, beta);
        wgo(lambda, sigma) "weighted Gompertz", "Bakouch and Abd El-Bar (2017)": WeightedGompertz(lambda, sigma);
        tlgollw(alpha, beta, theta, lambda, gamma)
            "Topp-Leone generalized odd log-logistic Weibull", "Korkmaz et al. (2019)":
            Weibull(gamma, (1 / lambda)) => TLGOLL(alpha, beta, theta);
        tlgolln(alpha, beta, theta, mu, sigma)
            "Topp-Leone generalized odd log-logistic normal", "Korkmaz et al. (2019)":
            Normal(mu, sigma) => TLGOLL(alpha, beta, theta);
        olltw(alpha, lambda, a, b) "odd log-logistic transmuted Weibull", "Alizadeh, Rasekhi et al.":
            Weibull(b, a) => OLLT(alpha, lambda);
        go(a, b) "Gompertz", "Gompertz (1825)": Gompertz(a, b);
        ggo(a, b, alpha) "generalized Gompertz", "El-Gohary et al. (2013)": Gompertz(a, b) => EXPONENTIATED(alpha);
        kwgo(a, b, alpha, beta) "Kumaraswamy Gompertz", "da Silva et al. (2015)":
            Gompertz(a, b) => KUMARASWAMY(alpha, beta);
        mcgo(a, b, alpha, beta, c) "McDonald Gompertz", "Roozegar et al. (2015)":
            Gompertz(a, b) => MCDONALD(alpha, beta, c);
        moggo(a, b, alpha, beta) "Marshall-Olkin generalized Gompertz", "Marshall and Olkin (1997)":
            Gompertz(a, b) => EXPONENTIATED(alpha) => MARSHALL_OLKIN(beta);
        gomak(a, b, lambda) "Gompertz-Makeham", "Makeham (1860)": Makeham(a, b, lambda);
        sgo(alpha, beta) "shifted Gompertz", "Bemmaor (1994)": ShiftedGompertz(alpha, beta);
        olle(rate, alpha) "odd log-logistic exponential", "Gleaton and Lynch (2006)": Exponential(rate) => OLL(alpha);
        expe(rate, alpha) "exponentiated exponential", "Gupta and Kundu (1999)":
            Exponential(rate) => EXPONENTIATED(alpha);
        betae(rate, alpha, beta) "beta exponential", "Nadarajah and Kotz (2006)":
            Exponential(rate) => BETA(alpha, beta);
        ollw(shape, scale, alpha) "odd log-logistic Weibull", "Cooray (2006)": Weibull(shape, scale) => OLL(alpha);
        expw(shape, scale, alpha) "exponentiated Weibull", "Mudholkar and Srivastava (1993)":
            Weibull(shape, scale) => EXPONENTIATED(alpha);
        transw(shape, scale, lambda) "transmuted Weibull", "Aryal and Tsokos (2011)":
            Weibull(shape, scale) => TRANSMUTED(lambda);
        mow(shape, scale, beta) "Marshall-Olkin Weibull", "Marshall and Olkin (1997)":
            Weibull(shape, scale) => MARSHALL_OLKIN(beta);
        betaw(shape, scale, alpha, beta) "beta Weibull", "Famoye et al. (2005)":
            Weibull(shape, scale) => BETA(alpha, beta);
        kww(shape, scale, alpha, beta) "Kumaraswamy Weibull", "Cordeiro et al. (2010)":
            Weibull(shape, scale) => KUMARASWAMY(alpha, beta);
        tlollw(shape, scale, alpha, beta) "Topp-Leone odd log-logistic Weibull", "Brito et al. (2017)":
            Weibull(shape, scale) => TLOLL(alpha, beta);
        mcw(shape, scale, alpha, beta, c) "McDonald Weibull", "Alexander et al. (2012)":
            Weibull(shape, scale) => MCDONALD(alpha, beta, c);
        olln(mean, sd, alpha) "odd log-logistic normal", "Gleaton and Lynch (2006)": Normal(mean, sd) => OLL(alpha);
        mon(mean, sd, beta) "Marshall-Olkin normal", "Marshall and Olkin (1997)":
            Normal(mean, sd) => MARSHALL_OLKIN(beta);
        betan(mean, sd, alpha, beta) "beta normal", "Eugene et al. (2002)":
            Normal(mean, sd) => BETA(alpha, beta),
            "VGAM::dbetanorm(x, shape1 = alpha, shape2 = beta, mean = mean, sd = sd)";
        kwn(mean, sd, alpha, beta) "Kumaraswamy normal", "Cordeiro and de Castro (2011)":
            Normal(mean, sd) => KUMARASWAMY(alpha, beta);
        tlolln(mean, sd, alpha, beta) "Topp-Leone odd log-logistic normal", "Brito et al. (2017)":
            Normal(mean, sd) => TLOLL(alpha, beta);
        mcn(mean, sd, alpha, beta, c) "McDonald normal", "Alexander et al. (2012)":
            Normal(mean, sd) => MCDONALD(alpha, beta, c);
        emwe(lambda, alpha, beta, gamma)
            "exponentiated modified Weibull extension", "Sarhan and Apaloo (2013)":
            WeibullExtension(lambda, alpha, beta) => EXPONENTIATED(gamma);
        palew(alpha, beta, nu, rho) "P-A-L extended Weibull", "Al-Zahrani et al. (2016)":
            Weibull(beta, alpha) => MARSHALL_OLKIN(nu) => PAL(rho);
        gammw(a, alpha, lambda, beta) "gamma modified Weibull", "Cordeiro et al. (2015)":
            GammaModifiedWeibull(a, alpha, lambda, beta);
        linexp(alpha, beta) "linear exponential", "Bain (1974)": LinearHazard(alpha, beta);
        wexp(alpha, lambda) "weighted exponential", "Gupta and Kundu (2009)": WeightedExponential(alpha, lambda);
        muth(alpha) "Muth", "Muth (1977)": Muth(alpha);
        glindley(alpha, gamma) "generalized Lindley", "Nadarajah et al. (2011)":
            Lindley(alpha) => EXPONENTIATED(gamma);
        wlindley(c, theta) "weighted Lindley", "Ghitany et al. (2011)": WeightedLindley(c, theta);
        nwlindley(alpha, lambda) "new weighted Lindley", "Asgharzadeh et al. (2016)":
            NewWeightedLindley(alpha, lambda);
    }
    false {
        exp(rate) "exponential", "classical": Exponential(rate);
        weibull(shape, scale) "Weibull", "classical": Weibull(shape, scale);
        norm(mean, sd) "normal", "classical": Normal(mean, sd);
        lnorm(meanlog, sdlog) "lognormal", "classical": Lognormal(meanlog, sdlog);
        gamma(shape, rate) "gamma", "classical": Gamma(shape, rate);
        llogis(shape, scale) "log-logistic", "classical": LogLogistic(shape, scale);
        gompertz(shape, rate) "rising or falling Gompertz", "Gompertz (1825)": SignedGompertz(shape, rate);
        weibull3(shape, scale, shift) "three-parameter Weibull", "classical":
            Weibull(shape, scale) => SHIFT(shift);
        gengamma(mu, sigma, Q) "generalized gamma", "Prentice (1974)": GeneralisedGamma(mu, sigma, Q);
        genf(mu, sigma, Q, P) "generalized F", "Prentice (1975)": GeneralisedF(mu, sigma, Q, P);
        frechet(shape, scale) "Frechet", "Frechet (1927)": Frechet(shape, scale);
        gumbel(location, scale) "Gumbel", "Gumbel (1958)": LargestExtreme(location, scale);
        sev(location, scale) "smallest extreme value", "Gumbel (1958)": SmallestExtreme(location, scale);
        logis(location, scale) "logistic", "classical": Logistic(location, scale);
        invgauss(mean, shape) "inverse Gaussian", "Tweedie (1957)": InverseGaussian(mean, shape);
        bisa(scale, shape) "Birnbaum-Saunders", "Birnbaum and Saunders (1969)": BirnbaumSaunders(scale, shape);
        lomax(shape, scale) "Lomax", "Lomax (1954)": LogLogistic(1.0, scale) => LEHMANN2(shape),
            "actuar::dpareto(x, shape = shape, scale = scale)", "VGAM::dlomax(x, scale = scale, shape3.q = shape)";
        burr(shape1, shape2, scale) "Burr", "Burr (1942)": LogLogistic(shape2, scale) => LEHMANN2(shape1),
            "actuar::dburr(x, shape1 = shape1, shape2 = shape2, scale = scale)";
        dagum(shape1, shape2, scale) "Dagum", "Dagum (1977)": LogLogistic(shape2, scale) => EXPONENTIATED(shape1),
            "actuar::dinvburr(x, shape1 = shape1, shape2 = shape2, scale = scale)",
            "VGAM::ddagum(x, scale = scale, shape1.a = shape2, shape2.p = shape1)";
        chen(beta, lambda) "Chen", "Chen (2000)": Chen(beta, lambda);
        gamgo(a, b, s) "gamma-Gompertz", "Vaupel et al. (1979)": Gompertz(a, b) => FRAILTY(s);
    }
};
