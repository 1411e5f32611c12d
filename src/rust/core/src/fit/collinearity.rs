//! Which of a model's columns are nearly combinations of the others in their predictor.

use crate::math::matrix::{dot, Symmetric};
use crate::model::{Model, Summary};
use crate::optimise::tuning::COLLINEAR_SCREEN_ROWS;
use crate::optimise::Collinear;

/// The coefficients of those columns, if there are any: see [`Collinear::among`].
pub(crate) fn collinear_coefficients(model: &Model, least_inflation: f64) -> Option<Collinear> {
    let rows = model.predictors().iter().find(|predictor| predictor.width() > 1)?.rows;
    let positions: Vec<usize> = (model.family_size()..model.size()).collect();
    let among = |stride: usize| {
        Some(Collinear::among(&positions, &covariances(model, stride), least_inflation))
            .filter(|found| !found.is_empty())
    };
    let stride = rows.div_ceil(COLLINEAR_SCREEN_ROWS);
    among(stride).and_then(|screened| if stride > 1 { among(1) } else { Some(screened) })
}

/// Those of all the columns, over one row in each `stride`. They are 0 between two predictors.
fn covariances(model: &Model, stride: usize) -> Symmetric {
    let mut centred: Vec<(usize, Vec<f64>)> = Vec::new();
    for (m, predictor) in model.predictors().iter().enumerate() {
        for column in predictor.columns() {
            let mut values: Vec<f64> = column.iter().step_by(stride).copied().collect();
            let mean = Summary::of(&values).mean;
            values.iter_mut().for_each(|x| *x -= mean);
            centred.push((m, values));
        }
    }
    Symmetric::from_fn(centred.len(), |k, l| {
        let ((m, x), (n, y)) = (&centred[k], &centred[l]);
        if m == n {
            dot(x, y) / x.len() as f64
        } else {
            0.0
        }
    })
}
