//! One cause's errors of the far field.

use super::directions::Directions;
use super::radiator::TOLERANCE;
use crate::estimation::{Drawn, Origin};
use crate::geometry::{CVec3, Vec3};
use crate::numeric::J;
use crate::pattern::FarField;
use crate::radiation::Sources;
use crate::range::Cause;
use crate::{Complex, Result};

/// The far fields of equally likely errors of one cause, in all the [`Directions`].
pub(super) struct Term {
    pub cause: Cause,
    pub from: Origin,
    pub errors: Vec<Vec<CVec3>>,
    /// As [`Drawn::parts`].
    pub parts: Option<Complex>,
}

pub(super) fn far_field(sources: &Sources, directions: &[Vec3]) -> Result<Vec<CVec3>> {
    FarField::within(sources, TOLERANCE).each(directions, |_, field| field)
}

impl Term {
    pub fn truncation(errors: Vec<Vec<CVec3>>) -> Self {
        Self { cause: Cause::Truncation, from: Origin::Data, errors, parts: None }
    }

    /// Equally likely factors on an error, of unit mean square. One that the scans show is as likely in
    /// any phase, and another answer lies on one side.
    pub fn turns(&self) -> Vec<Complex> {
        let factors = match (self.cause, self.parts) {
            (Cause::Method | Cause::Love | Cause::Rival, _) => return vec![-Complex::ONE],
            (_, None) => return vec![Complex::ONE, J, -Complex::ONE, -J],
            (_, parts) => Drawn::factors(parts),
        };
        let scale = (factors.len() as f64).sqrt();
        factors.iter().flat_map(|factor| [factor * scale, factor * -scale]).collect()
    }

    /// Whether the scans show it, or the user stated it of them.
    pub fn is_of_the_scans(&self) -> bool {
        self.parts.is_none()
    }

    /// The mean square of the errors where they are judged, over that of the field.
    pub fn share(&self, field: &[CVec3], directions: &Directions) -> f64 {
        let power = |field: &[CVec3]| directions.product(field, field).re;
        self.errors.iter().map(|error| power(error)).sum::<f64>()
            / self.errors.len().max(1) as f64
            / power(field)
    }

    /// The mean square of the share by which the errors raise or lower the whole field. One of the range
    /// may turn its phase far more, which alters no level. Noise is as likely to do either.
    pub fn common_level(&self, field: &[CVec3], directions: &Directions) -> f64 {
        let power = directions.product(field, field).re.max(f64::MIN_POSITIVE);
        let is_circular = matches!(self.cause, Cause::Noise | Cause::Truncation);
        let square = |error: &Vec<CVec3>| {
            let common = directions.product(field, error) / power;
            // A pure turn by φ also reads as a loss of φ²/2.
            if let Some(parts) = self.parts {
                (parts.re * common.re).powi(2) + (parts.im * common.im).powi(2)
            } else if is_circular {
                common.norm_sqr() / 2.0
            } else {
                ((1.0 + common).norm() - 1.0).abs().min(common.re.abs()).powi(2)
            }
        };
        self.errors.iter().map(square).sum::<f64>() / self.errors.len().max(1) as f64
    }

    /// The term without what only scales the field where that is judged.
    pub fn without_common_factor(&self, field: &[CVec3], directions: &Directions) -> Self {
        let power = directions.product(field, field).re.max(f64::MIN_POSITIVE);
        let without = |error: &Vec<CVec3>| {
            let common = directions.product(field, error) / power;
            error.iter().zip(field).map(|(&error, &field)| error - field * common).collect()
        };
        Self { errors: self.errors.iter().map(without).collect(), ..*self }
    }

    pub fn scale(&mut self, factor: f64) {
        self.errors.iter_mut().flatten().for_each(|error| *error = *error * factor);
    }
}
