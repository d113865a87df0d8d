//! The parts of the search, which the benchmark leaves out one at a time.

/// Which parts are used.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub reflections: bool,
    pub many_starts: bool,
    pub rounds: bool,
    pub guesses: bool,
    pub rings: bool,
}

impl Recipe {
    pub const WHOLE: Self =
        Self { reflections: true, many_starts: true, rounds: true, guesses: true, rings: true };
}
