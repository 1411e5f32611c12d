//! The R entry points of oddgompertz: convert, call the core, convert back.
//!
//! A module has one job. Its `#[extendr]` functions run inside [`guard::guard`], and R calls
//! them as `rust_<name>()`, which `tools/document` writes.

// R's objects are opaque to us, and pass only as pointers.
#![allow(improper_ctypes)]

use extendr_api::prelude::*;

pub mod acceleration;
pub mod baseline;
pub mod calibration;
mod convert;
pub mod distribution;
pub mod family;
pub mod fit;
pub mod goodness;
pub mod guard;
pub mod jump;
pub mod parameters;
pub mod population;
pub mod posterior;
pub mod predict;
pub mod problem;
pub mod profile;
pub mod properties;
pub mod recycle;
pub mod replicate;
pub mod runtime;
pub mod session;
pub mod structure;
pub mod summary;
pub mod uniforms;

extendr_module! {
    mod oddgompertz;
    use acceleration;
    use distribution;
    use family;
    use fit;
    use goodness;
    use jump;
    use parameters;
    use population;
    use posterior;
    use predict;
    use calibration;
    use profile;
    use properties;
    use replicate;
    use runtime;
    use summary;
    use structure;
}
