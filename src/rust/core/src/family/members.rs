//! Parameters that are each in range, and at which a typed formula is still no distribution.

use super::inputs::piece;
use super::tree::Family;

impl Family {
    /// Why the member with these parameters is no distribution, in words, if it is none.
    pub fn fault(&self, p: &[f64]) -> Option<String> {
        let of_generators = || self.generators().iter().find_map(|stage| stage.part.fault(&stage.values(p)));
        self.baseline().part.fault(&self.baseline().values(p)).or_else(of_generators)
    }

    /// Whether a quick test gives cause to look for a fault at these parameters.
    pub fn is_suspect(&self, p: &[f64]) -> bool {
        self.baseline().part.is_suspect(&self.baseline().values(p))
            || self.generators().iter().any(|stage| stage.part.is_suspect(&stage.values(p)))
    }

    /// The same for any row of `parameters` that has a parameter's least or greatest value. Every column has
    /// one length, or length 1.
    pub fn has_suspect_rows(&self, parameters: &[&[f64]]) -> bool {
        if self.is_built_in() {
            return false;
        }
        let row = |i: usize| Some(row_of(parameters, i)).filter(|row| self.accepts(row));
        let extremes = parameters.iter().filter(|column| column.len() > 1).flat_map(|column| {
            let ranged = column.iter().copied().enumerate().filter(|(_, value)| !value.is_nan());
            let ends = ranged.fold(None, |ends: Option<[(usize, f64); 2]>, next| {
                let [least, most] = ends.unwrap_or([next; 2]);
                Some([if next.1 < least.1 { next } else { least }, if next.1 > most.1 { next } else { most }])
            });
            ends.into_iter().flatten().map(|end| end.0)
        });
        let first = (0..row_count(parameters)).find_map(row);
        first.into_iter().chain(extremes.filter_map(row)).any(|row| self.is_suspect(&row))
    }

    /// The rows of `parameters` that give no distribution, each with its fault. A check costs as much as a
    /// thousand densities, so several rows are checked only if [some are suspect](Self::has_suspect_rows).
    pub fn faulty_rows<'a>(&'a self, parameters: &'a [&[f64]]) -> impl Iterator<Item = (usize, String)> + 'a {
        let len = row_count(parameters);
        let checked = if len == 1 || self.has_suspect_rows(parameters) { len } else { 0 };
        (0..checked).filter_map(move |i| {
            let row = row_of(parameters, i);
            Some((i, self.accepts(&row).then(|| self.fault(&row))??))
        })
    }
}

fn row_count(parameters: &[&[f64]]) -> usize {
    parameters.iter().map(|column| column.len()).max().unwrap_or(0)
}

fn row_of(parameters: &[&[f64]], i: usize) -> Vec<f64> {
    parameters.iter().map(|column| piece(column, i, 1)[0]).collect()
}
