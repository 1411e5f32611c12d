//! One part in its place in a family, with the source of each of its parameters.

use crate::graph::Expr;
use crate::math::matrix::Short;
use std::ops::{Deref, Div};
use std::sync::Arc;

/// A part from the table, or one made at run time.
pub(super) enum PartRef<T: ?Sized + 'static> {
    Table(&'static T),
    Made(Arc<T>),
}

impl<T: ?Sized> Deref for PartRef<T> {
    type Target = T;

    fn deref(&self) -> &T {
        match self {
            Self::Table(part) => part,
            Self::Made(part) => part,
        }
    }
}

/// Where a stage gets one of its parameters.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Parameter(usize),
    Reciprocal(usize),
    Fixed(f64),
}

impl Slot {
    /// The position of the family's parameter that fills it.
    pub fn position(self) -> Option<usize> {
        match self {
            Self::Parameter(i) | Self::Reciprocal(i) => Some(i),
            Self::Fixed(_) => None,
        }
    }
}

/// A part, and where it gets its parameters.
pub(super) struct Stage<T: ?Sized + 'static> {
    pub part: PartRef<T>,
    pub slots: Vec<Slot>,
}

impl<T: ?Sized> Clone for Stage<T> {
    fn clone(&self) -> Self {
        let part = match &self.part {
            PartRef::Table(part) => PartRef::Table(*part),
            PartRef::Made(part) => PartRef::Made(Arc::clone(part)),
        };
        Self { part, slots: self.slots.clone() }
    }
}

impl<T: ?Sized> Stage<T> {
    /// Whether its part is one of the table's.
    pub fn is_built_in(&self) -> bool {
        matches!(self.part, PartRef::Table(_))
    }

    /// The stage's own parameters, given the family's; `number` makes a constant of their type.
    fn arguments<V: Copy + Div<Output = V>>(&self, p: &[V], number: impl Fn(f64) -> V) -> Short<V> {
        let argument = |slot: &Slot| match *slot {
            Slot::Parameter(i) => p[i],
            Slot::Reciprocal(i) => number(1.0) / p[i],
            Slot::Fixed(value) => number(value),
        };
        self.slots.iter().map(argument).collect()
    }

    pub fn values(&self, p: &[f64]) -> Short<f64> {
        self.arguments(p, |value| value)
    }

    pub fn expressions<'g>(&self, p: &[Expr<'g>]) -> Short<Expr<'g>> {
        self.arguments(p, |value| p[0].constant(value))
    }

    /// Lets `change` set the stage's own parameters, and writes them into the family's.
    pub fn change(&self, p: &mut [f64], change: impl FnOnce(&mut [f64])) {
        let mut arguments = self.values(p);
        change(&mut arguments);
        for (slot, value) in self.slots.iter().zip(arguments) {
            match *slot {
                Slot::Parameter(i) => p[i] = value,
                Slot::Reciprocal(i) => p[i] = value.recip(),
                Slot::Fixed(_) => {}
            }
        }
    }
}
