//! Parameters that are each in range, and at which a typed formula is still no distribution.

use super::inputs::piece;
use super::tree::Family;

impl Family {
    /// Why the member with these parameters is no distribution, in words, if it is none.
    pub fn fault(&self, p: &[f64]) -> Option<String> {
        let of_generators = || self.generators().iter().find_map(|stage| stage.part.fault(&stage.values(p)));
        self.baseline().part.fault(&self.baseline().values(p)).or_else(of_generators)
    }

    /// Whether a search of the parameters' ranges finds a member that is no distribution.
    pub fn has_faulty_members(&self) -> bool {
        self.baseline().part.has_faulty_members()
            || self.generators().iter().any(|stage| stage.part.has_faulty_members())
    }

    /// The rows of `parameters` that give no distribution, each with its fault. Every column has one length, or
    /// length 1. A check costs as much as hundreds of densities, so where no member is known to be faulty, the
    /// rows with a parameter's least or greatest value must show a fault before the others are checked.
    pub fn faulty_rows<'a>(&'a self, parameters: &'a [&[f64]]) -> impl Iterator<Item = (usize, String)> + 'a {
        let len = parameters.iter().map(|column| column.len()).max().unwrap_or(0);
        let fault_of = move |i: usize| {
            let row: Vec<f64> = parameters.iter().map(|column| piece(column, i, 1)[0]).collect();
            Some((i, self.accepts(&row).then(|| self.fault(&row))??))
        };
        let extremes = parameters.iter().flat_map(|column| {
            let rows = || (0..column.len()).filter(|&i| !column[i].is_nan());
            let order = |&i: &usize, &j: &usize| column[i].total_cmp(&column[j]);
            [rows().min_by(order), rows().max_by(order)]
        });
        let is_doubted = !self.is_built_in()
            && (len == 1 || self.has_faulty_members() || extremes.flatten().any(|i| fault_of(i).is_some()));
        (0..if is_doubted { len } else { 0 }).filter_map(fault_of)
    }
}
