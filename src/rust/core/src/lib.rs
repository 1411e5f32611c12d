//! The numerical core of oddgompertz. It knows nothing of R.
//!
//! Each layer imports only from those before it: [`error`] and [`runtime`], [`math`], [`graph`] and
//! [`optimise`], [`family`], [`properties`], [`data`] and [`model`], [`predict`], [`replicate`], [`fit`]
//! and [`sampler`], [`posterior`].

pub mod data;
pub mod error;
pub mod family;
pub mod fit;
pub mod graph;
pub mod math;
pub mod model;
pub mod optimise;
pub mod posterior;
pub mod predict;
pub mod properties;
pub mod replicate;
pub mod runtime;
pub mod sampler;

pub use error::{Error, Result};
