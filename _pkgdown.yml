# docs/ holds pages that are written by hand, so the site is built elsewhere.
destination: out/site

template:
  bootstrap: 5

reference:
- title: Overview
  contents:
  - oddgompertz-package
- title: Read data
  contents:
  - lifetimes
  - read_lifetimes
  - population_rates
- title: Choose a family
  contents:
  - ttt_plot
  - compare_fits
  - best_fit
  - predict.oddcomparison
- title: Fit and check one family
  contents:
  - fitdist
  - diagnosis
  - cautions
  - oddfit-methods
  - residuals.oddfit
  - goodness_of_fit
  - anova.oddfit
  - wald_test
- title: Answers and pictures
  contents:
  - predict.oddfit
  - forecast_failures
  - confint.oddfit
  - calibration
  - profile.oddfit
  - model_table
  - plot.oddfit
  - autoplot.oddfit
- title: Regression
  contents:
  - oddreg
  - oddreg-methods
  - shared-frailty
  - update.oddreg
  - predict.oddreg
  - standardise
  - compare_regressions
  - anova.oddreg
  - residuals.oddreg
  - influence
  - plot.oddreg
- title: Priors and posteriors
  contents:
  - posterior_fit
  - oddposterior-methods
  - predict.oddposterior
  - plot.oddposterior
  - posterior-packages
- title: Bootstrap and simulation
  contents:
  - bootstrap_fit
  - simulation_study
  - summary.oddstudy
  - replicates
- title: Properties of a distribution
  contents:
  - has_concept("properties")
- title: List and build families
  contents:
  - families
  - make_family
  - make_mixture
  - make_spline
  - baseline
  - generator
  - check_family
  - distribution_functions
- title: Named families
  contents:
  - has_concept("families")
- title: With other packages
  contents:
  - start_values
  - as_flexsurv
  - tidiers
  - regression-tidiers
  - regression-car
  - regression-emmeans
- title: Data
  contents:
  - aarset
  - carbon_fibres
  - devices
  - glass_fibres
  - otis_iq
  - voltage

articles:
- title: Guides
  navbar: ~
  contents:
  - oddgompertz
  - choosing
  - field-failures
  - accelerated-tests
  - regression
  - priors
  - actuarial
  - new-family
  - fitdistrplus
- title: The papers, recomputed
  navbar: The papers, recomputed
  contents:
  - ollgo
  - betago
  - tlgoll
  - wgo
  - ollt
