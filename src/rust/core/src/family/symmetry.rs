//! Different parameters that give one and the same distribution.

use super::generator::Mirror;
use super::part::Slot;
use super::tree::Family;

/// Two parameters whose values have a mirror image. A fit need search only the half of the space in which the
/// first is at or above `pivot`.
#[derive(Clone, Copy)]
pub struct Symmetry {
    /// The position of the first.
    pub parameter: usize,
    /// The position of the second.
    pub partner: usize,
    /// The value of the first that is its own image.
    pub pivot: f64,
    image: fn([f64; 2]) -> [f64; 2],
}

impl Symmetry {
    /// The other parameters of the distribution that has `p`.
    pub fn image(&self, p: &[f64]) -> Vec<f64> {
        let mut image = p.to_vec();
        [image[self.parameter], image[self.partner]] = (self.image)([p[self.parameter], p[self.partner]]);
        image
    }
}

impl Family {
    /// The mirror symmetry that one of its generators declares.
    pub fn symmetry(&self) -> Option<Symmetry> {
        self.generators().windows(2).find_map(|pair| match (&pair[1].slots[..], &pair[0].slots[..]) {
            (&[Slot::Parameter(parameter)], &[Slot::Parameter(partner)]) => pair[1]
                .part
                .mirror()
                .map(|Mirror { pivot, image }| Symmetry { parameter, partner, pivot, image }),
            _ => None,
        })
    }

    /// Relabels components of one family so that their medians rise. The distribution stays as it is.
    pub fn order_components(&self, p: &mut [f64]) {
        if let Some(combination) = self.baseline().part.combination() {
            self.baseline().change(p, |arguments| combination.order_components(arguments));
        }
    }
}
