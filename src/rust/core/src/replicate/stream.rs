//! Random numbers for replicates.

use rand::distributions::Open01;
use rand::{Rng, RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use statrs::distribution::{DiscreteCDF, Poisson};

/// The random numbers of one replicate.
pub struct Stream {
    generator: Xoshiro256PlusPlus,
    /// What is added to the generator's next number, modulo 1. It is 0 unless the stream is of a lattice.
    coordinate: u64,
}

/// The multiplier of the lattice. Of all the odd numbers, it has the least worst-case error (P₂) for 128 to
/// 1,024 points in 3 to 20 dimensions.
const LATTICE_MULTIPLIER: u64 = 325;
/// Any fixed number would do: it makes the lattice's shift repeatable.
const LATTICE_SEED: u64 = 1825;

impl Stream {
    /// A stream that is independent of those of other seeds, even neighbouring ones.
    pub fn new(seed: u64) -> Self {
        Self { generator: Xoshiro256PlusPlus::seed_from_u64(seed), coordinate: 0 }
    }

    /// The coordinates of one point of a shifted Korobov lattice. The first 2ᵏ points fill the unit cube more
    /// evenly than random ones, for any k.
    pub fn of_lattice(point: u32) -> Self {
        Self { coordinate: u64::from(point).reverse_bits(), ..Self::new(LATTICE_SEED) }
    }
}

impl RngCore for Stream {
    fn next_u64(&mut self) -> u64 {
        let next = self.generator.next_u64().wrapping_add(self.coordinate);
        self.coordinate = self.coordinate.wrapping_mul(LATTICE_MULTIPLIER);
        next
    }

    fn next_u32(&mut self) -> u32 {
        (self.next_u64() >> 32) as u32
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        bytes.fill_with(|| (self.next_u64() >> 56) as u8);
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), rand::Error> {
        self.fill_bytes(bytes);
        Ok(())
    }
}

/// A uniform number strictly between 0 and 1.
pub(super) fn uniform(stream: &mut Stream) -> f64 {
    stream.sample(Open01)
}

/// The log survival at the next failure among `at_risk` like units, which have all lived to the log survival
/// `level`. Their cumulative hazards from there are standard exponentials, whose least has the rate
/// `at_risk`.
pub(super) fn next_failure(level: f64, at_risk: f64, stream: &mut Stream) -> f64 {
    level + uniform(stream).ln() / at_risk
}

/// A Poisson count, by bisection on its cdf. NaN if there is no such distribution.
pub(super) fn poisson(mean: f64, stream: &mut Stream) -> f64 {
    let level = uniform(stream);
    match Poisson::new(mean) {
        // No 53-bit level lies beyond this count.
        Ok(law) if mean < 1e15 => {
            least_reaching(|count| law.cdf(count) >= level, (2.0 * mean + 100.0) as u64)
        }
        _ if mean == 0.0 => 0.0,
        _ => f64::NAN,
    }
}

/// The least count up to `most` that `reaches`.
fn least_reaching(reaches: impl Fn(u64) -> bool, mut most: u64) -> f64 {
    let mut least = 0;
    while least < most {
        let middle = least + (most - least) / 2;
        (least, most) = if reaches(middle) { (least, middle) } else { (middle + 1, most) };
    }
    least as f64
}
