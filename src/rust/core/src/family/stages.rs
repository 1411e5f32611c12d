//! What a family is made of, as plain data, for those who reason about its structure.

use super::part::{Slot, Stage};
use super::tree::Family;

/// The baseline of a family, or one transform on it.
#[derive(Clone, Debug)]
pub struct StageDescription {
    /// The part's [name](super::About::name).
    pub part: &'static str,
    /// For each of its arguments: a position among the family's parameters and the power (±1) to
    /// which that is raised, or no position and a constant.
    pub arguments: Vec<(Option<usize>, f64)>,
}

impl StageDescription {
    fn new<T: ?Sized>(part: &'static str, stage: &Stage<T>) -> Self {
        let argument = |slot: &Slot| match *slot {
            Slot::Parameter(position) => (Some(position), 1.0),
            Slot::Reciprocal(position) => (Some(position), -1.0),
            Slot::Fixed(value) => (None, value),
        };
        Self { part, arguments: stage.slots.iter().map(argument).collect() }
    }
}

impl Family {
    /// Its baseline, its generators from the inside out, and then its transforms of x.
    pub fn describe_stages(&self) -> Vec<StageDescription> {
        let baseline = StageDescription::new(self.baseline().part.about().name, self.baseline());
        let of_cdf =
            self.generators().iter().map(|stage| StageDescription::new(stage.part.about().name, stage));
        let of_x =
            self.transforms().iter().map(|stage| StageDescription::new(stage.part.about().name, stage));
        std::iter::once(baseline).chain(of_cdf).chain(of_x).collect()
    }
}
