//! R's stream of uniform numbers, through its public API.

use crate::jump;
use extendr_ffi::{GetRNGstate, PutRNGstate, R_NilValue};
use oddgompertz_core::Result;

extern "C" {
    fn R_CheckUserInterrupt();
    fn unif_rand() -> f64;
}

/// The numbers drawn between two looks for an interrupt: a few milliseconds' worth.
const BATCH: usize = 1 << 20;

/// Fills `out` as `runif()` would, and leaves the seed as it would.
pub fn draw_uniforms(out: &mut [f64]) -> Result<()> {
    for (number, batch) in out.chunks_mut(BATCH).enumerate() {
        let (start, len) = (batch.as_mut_ptr(), batch.len());
        // SAFETY: this is R's thread, and nothing else uses the batch meanwhile.
        jump::hold(|| unsafe {
            if number > 0 {
                R_CheckUserInterrupt();
            }
            GetRNGstate();
            std::slice::from_raw_parts_mut(start, len).fill_with(|| unif_rand());
            PutRNGstate();
            R_NilValue
        })?;
    }
    Ok(())
}
