//! Which random cases are drawn, and how many. A reader sets both in the environment.

use proptest::test_runner::{RngAlgorithm, TestRng};

#[derive(Clone, Copy)]
pub struct Draws {
    seed: u64,
    /// Multiplies the count of each property.
    factor: f64,
}

fn setting<T: std::str::FromStr>(name: &str, kind: &str) -> Option<T> {
    let text = std::env::var(name).ok().filter(|text| !text.is_empty())?;
    Some(text.trim().parse().unwrap_or_else(|_| panic!("{name} must be {kind}, not `{text}`")))
}

impl Draws {
    pub fn chosen() -> Self {
        let factor = setting("HUYGENS_CASES", "a number").unwrap_or(1.0);
        assert!(
            factor > 0.0 && factor <= 1e6,
            "HUYGENS_CASES must be above 0, and at most a million"
        );
        Self { seed: setting("HUYGENS_SEED", "a whole number").unwrap_or(0), factor }
    }

    /// Whether they are those of `reports/theorems`.
    pub fn are_published(self) -> bool {
        self.seed == 0 && self.factor == 1.0
    }

    pub fn count(self, usual: u32) -> u32 {
        (f64::from(usual) * self.factor).ceil() as u32
    }

    pub fn generator(self) -> TestRng {
        match self.seed {
            0 => TestRng::deterministic_rng(RngAlgorithm::ChaCha),
            seed => TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)),
        }
    }
}

#[test]
fn a_seed_repeats_its_cases_and_another_changes_them() {
    use proptest::prelude::*;
    let first = |seed: u64| Draws { seed, factor: 2.5 }.generator().next_u64();
    assert!(first(7) == first(7) && first(7) != first(8) && first(7) != first(0));
    assert_eq!(Draws { seed: 0, factor: 2.5 }.count(3), 8);
}
