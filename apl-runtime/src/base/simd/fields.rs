//! Gathering the bits of a word that a mask chooses, and spreading bits out to those places.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{_pdep_u64, _pext_u64};

/// Knows whether the processor has instructions for this. Inside `vectorised`, they are inlined.
#[derive(Clone, Copy)]
pub(crate) struct BitFields {
    #[cfg(target_arch = "x86_64")]
    has_bmi2: bool,
}

impl BitFields {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            has_bmi2: super::has_avx2(),
        }
    }

    /// The bits of `word` that `mask` chooses, side by side.
    #[inline(always)]
    pub fn extract(self, word: u64, mask: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.has_bmi2 {
            // SAFETY: the processor has BMI2.
            return unsafe { _pext_u64(word, mask) };
        }
        extract_portably(word, mask)
    }

    /// The low bits of `word`, in the places that `mask` chooses.
    #[inline(always)]
    pub fn deposit(self, word: u64, mask: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.has_bmi2 {
            // SAFETY: the processor has BMI2.
            return unsafe { _pdep_u64(word, mask) };
        }
        deposit_portably(word, mask)
    }
}

fn extract_portably(word: u64, mut mask: u64) -> u64 {
    (0..mask.count_ones()).fold(0, |field, at| {
        let bit = word >> mask.trailing_zeros() & 1;
        mask &= mask - 1;
        field | bit << at
    })
}

fn deposit_portably(word: u64, mut mask: u64) -> u64 {
    (0..mask.count_ones()).fold(0, |field, at| {
        let bit = (word >> at & 1) << mask.trailing_zeros();
        mask &= mask - 1;
        field | bit
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_portable_forms_agree() {
        let (mut rng, fields) = (fastrand::Rng::with_seed(1), BitFields::new());
        for mask in
            [0, 1, 1 << 63, u64::MAX].into_iter().chain((0..200).map(|seed| fastrand::Rng::with_seed(seed).u64(..)))
        {
            let word = rng.u64(..);
            assert_eq!(fields.extract(word, mask), extract_portably(word, mask));
            assert_eq!(fields.deposit(word, mask), deposit_portably(word, mask));
            assert_eq!(fields.deposit(fields.extract(word, mask), mask), word & mask);
        }
    }
}
