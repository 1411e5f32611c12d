//! Which of a model's columns are nearly combinations of the others in their predictor, or in their spline.

use crate::math::matrix::{dot, Symmetric};
use crate::model::{Model, Summary};
use crate::optimise::tuning::COLLINEAR_SCREEN_ROWS;
use crate::optimise::Collinear;

/// What one parameter multiplies.
struct Column<'a> {
    /// That of the parameter.
    position: usize,
    /// That of the first parameter of the sum that it is a term of.
    sum: usize,
    values: &'a [f64],
}

/// The coefficients of those columns, if there are any: see [`Collinear::among`].
pub(crate) fn collinear_coefficients(model: &Model, least_inflation: f64) -> Option<Collinear> {
    let columns = columns(model);
    if !columns.iter().any(|column| column.position > column.sum) {
        return None;
    }
    let positions: Vec<usize> = columns.iter().map(|column| column.position).collect();
    let among = |most_rows: usize| {
        Some(Collinear::among(&positions, &covariances(&columns, most_rows), least_inflation))
            .filter(|found| !found.is_empty())
    };
    let is_long = columns.iter().any(|column| column.values.len() > COLLINEAR_SCREEN_ROWS);
    among(COLLINEAR_SCREEN_ROWS).and_then(|screened| if is_long { among(usize::MAX) } else { Some(screened) })
}

fn columns<'a>(model: &'a Model) -> Vec<Column<'a>> {
    let (mut columns, mut sum) = (Vec::new(), 0);
    for (position, parameter) in model.family().parameters().iter().enumerate() {
        match &parameter.basis {
            Some(values) => columns.push(Column { position, sum, values }),
            None => sum = position + 1,
        }
    }
    for (m, predictor) in model.predictors().iter().enumerate() {
        let (positions, sum) = (model.coefficients(m), model.coefficients(m).start);
        columns.extend(positions.zip(predictor.columns()).map(|(position, values)| Column {
            position,
            sum,
            values,
        }));
    }
    columns
}

/// Those of all the columns, over at most so many evenly spread rows. They are 0 between two sums.
fn covariances(columns: &[Column], most_rows: usize) -> Symmetric {
    let centre = |column: &Column| {
        let stride = column.values.len().div_ceil(most_rows);
        let mut values: Vec<f64> = column.values.iter().step_by(stride).copied().collect();
        let mean = Summary::of(&values).mean;
        values.iter_mut().for_each(|x| *x -= mean);
        values
    };
    let centred: Vec<Vec<f64>> = columns.iter().map(centre).collect();
    Symmetric::from_fn(columns.len(), |k, l| {
        if columns[k].sum == columns[l].sum {
            dot(&centred[k], &centred[l]) / centred[k].len() as f64
        } else {
            0.0
        }
    })
}
