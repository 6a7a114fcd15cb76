//! The generators of random numbers, which `⎕RL` chooses and seeds.

use crate::{Array, Error, Result};
use fastrand::Rng;

/// The modulus and multiplier of generator 0, which is Lehmer's.
const MODULUS: i64 = (1 << 31) - 1;
const MULTIPLIER: i64 = 16_807;

#[derive(Debug)]
pub(crate) struct Generator {
    /// 0, 1 or 2. The last two are the same here, and are not Dyalog's.
    number: i64,
    source: Rng,
    /// The state of generator 0.
    link: i64,
    /// Whether `⎕RL` gives `⍬` for the seed.
    is_hidden: bool,
}

impl Default for Generator {
    fn default() -> Self {
        Self::unseeded(1, true)
    }
}

impl Generator {
    fn unseeded(number: i64, is_hidden: bool) -> Self {
        let mut source = Rng::new();
        Self { number, link: source.i64(1..MODULUS), source, is_hidden }
    }

    /// `⎕RL←value`: a seed for the same generator, or a seed and a generator's number.
    pub fn reseeded(&self, value: &Array) -> Result<Self> {
        let (seed, number) = match value.len() {
            0 => (value.clone(), self.number),
            1 => (value.first(), self.number),
            2 => (value.item(0), value.item(1).to_int("the generator's number in ⎕RL")?),
            _ => return Err(Error::domain("⎕RL must be a seed, or a seed and a generator's number")),
        };
        match (number, (!seed.is_empty()).then(|| seed.to_int("the seed in ⎕RL")).transpose()?) {
            (0..=2, None) => Ok(Self::unseeded(number, true)),
            (0 | 1, Some(0)) => Ok(Self::unseeded(number, false)),
            (0, Some(link @ 1..MODULUS)) | (1, Some(link)) => {
                Ok(Self { number, source: Rng::with_seed(link as u64), link, is_hidden: false })
            }
            _ => Err(Error::domain("in ⎕RL, generator 0 takes a seed below ¯1+2*31, 1 any, and 2 only ⍬")),
        }
    }

    /// `⎕RL`
    pub fn state(&self) -> Array {
        let seed = if self.number == 0 { self.link } else { self.source.get_seed() as i64 };
        Array::strand([if self.is_hidden { Array::zilde() } else { Array::int(seed) }, Array::int(self.number)])
    }

    /// One for another thread.
    pub fn fork(&mut self) -> Self {
        let mut source = self.source.fork();
        Self { link: source.i64(1..MODULUS), source, ..*self }
    }

    fn next_link(&mut self) -> i64 {
        self.link = self.link * MULTIPLIER % MODULUS;
        self.link
    }

    /// A whole number from 0 that is less than `limit`.
    #[inline]
    pub fn below(&mut self, limit: i64) -> i64 {
        match self.number {
            0 => (i128::from(self.next_link()) * i128::from(limit) / i128::from(MODULUS)) as i64,
            _ => self.source.i64(0..limit),
        }
    }

    /// A number strictly between 0 and 1.
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        match self.number {
            0 => self.next_link() as f64 / MODULUS as f64,
            _ => ((self.source.u64(..) >> 12) as f64 + 0.5) * f64::EPSILON,
        }
    }
}
