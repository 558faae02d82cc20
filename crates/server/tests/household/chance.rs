//! Chance from a seed, and key stretching that costs nothing.

use std::cell::Cell;

use sparekey_crypto::{frame, sha256, simulation};

/// SplitMix64.
#[derive(Clone, Copy)]
pub struct Chance(pub u64);

impl Chance {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

thread_local! {
    /// Only a household's own thread is seeded: what the others draw decides nothing.
    static SEEDED: Cell<Option<Chance>> = const { Cell::new(None) };
}

struct Cheap;

impl simulation::Simulation for Cheap {
    fn stretch(&self, secret: &[u8], salt: &[u8], output: &mut [u8]) {
        for (number, part) in (0_u8..).zip(output.chunks_mut(32)) {
            part.copy_from_slice(&sha256(&frame(&[secret, salt, &[number]]))[..part.len()]);
        }
    }

    fn fill(&self, buffer: &mut [u8]) -> bool {
        let Some(mut chance) = SEEDED.get() else { return false };
        for part in buffer.chunks_mut(8) {
            part.copy_from_slice(&chance.next().to_le_bytes()[..part.len()]);
        }
        SEEDED.set(Some(chance));
        true
    }
}

/// Each step has a seed of its own, so that leaving one out does not change the others.
pub fn reseed(seed: u64) {
    simulation::install(&Cheap);
    SEEDED.set(Some(Chance(seed)));
}
