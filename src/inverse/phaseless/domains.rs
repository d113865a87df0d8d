//! The surfaces that successive projections visit: how the sources reach each, and the way back.

use super::space::{Fit, Space};
use crate::Complex;
use crate::inverse::with_phase::FourierPlane;
use crate::numeric::select;
use crate::operator::{Operator, Rows, Scaled};

/// Imposes what is known of the field on one surface.
pub(super) type Impose<'a> = &'a dyn Fn(&[Complex]) -> Vec<Complex>;

pub(super) trait Domains {
    /// The field of some sources at all the readings.
    fn radiate(&self, sources: &[Complex]) -> Vec<Complex>;

    /// The sources of the field that `impose` makes of theirs on one surface. `everywhere` is what
    /// [`radiate`](Self::radiate) gives, if that is at hand.
    fn revise(
        &self,
        surface: usize,
        sources: Vec<Complex>,
        everywhere: Option<Vec<Complex>>,
        impose: Impose<'_>,
    ) -> Vec<Complex>;
}

/// Any surfaces, each with its least-squares inverse (3-87).
pub(super) struct AnySurfaces<'a> {
    pub parts: &'a [Rows<'a>],
    pub spaces: Vec<Space<'a>>,
}

impl Domains for AnySurfaces<'_> {
    fn radiate(&self, sources: &[Complex]) -> Vec<Complex> {
        self.parts[0].operator.apply(sources)
    }

    fn revise(
        &self,
        surface: usize,
        sources: Vec<Complex>,
        everywhere: Option<Vec<Complex>>,
        impose: Impose<'_>,
    ) -> Vec<Complex> {
        let everywhere = everywhere.unwrap_or_else(|| self.radiate(&sources));
        let field = select(&everywhere, &self.parts[surface].rows);
        self.spaces[surface].fit(&impose(&field), Some(Fit { sources, field })).sources
    }
}

/// One surface that is read twice, the second time with a factor on each source (3-84).
pub(super) struct Defocused<'a> {
    pub second: Scaled<'a>,
    pub space: Space<'a>,
}

impl Domains for Defocused<'_> {
    fn radiate(&self, sources: &[Complex]) -> Vec<Complex> {
        [self.second.operator.apply(sources), self.second.apply(sources)].concat()
    }

    fn revise(
        &self,
        surface: usize,
        sources: Vec<Complex>,
        _: Option<Vec<Complex>>,
        impose: Impose<'_>,
    ) -> Vec<Complex> {
        let pass = |sources: Vec<Complex>| {
            let field = self.second.operator.apply(&sources);
            self.space.fit(&impose(&field), Some(Fit { sources, field })).sources
        };
        if surface == 0 {
            return pass(sources);
        }
        let revised = pass(self.second.unscale(&sources)).into_iter().zip(&self.second.factors);
        revised.map(|(source, factor)| source * factor.conj()).collect()
    }
}

/// Parallel planes, each with its filtered Fourier inverse (4-2). Beyond a scan the field is left as it is.
pub(super) struct Planes<'a>(pub &'a [FourierPlane]);

impl Domains for Planes<'_> {
    fn radiate(&self, sources: &[Complex]) -> Vec<Complex> {
        self.0.iter().flat_map(|plane| plane.predict(sources)).collect()
    }

    fn revise(
        &self,
        surface: usize,
        sources: Vec<Complex>,
        _: Option<Vec<Complex>>,
        impose: Impose<'_>,
    ) -> Vec<Complex> {
        self.0[surface].revised(&sources, impose)
    }
}
