//! Starting fields that look like an antenna's: a beam with a smooth wavefront.

use crate::Complex;
use crate::geometry::Vec3;
use crate::numeric::random;
use crate::radiation::{Frequency, Place, Sample};

/// The middle of the power on one plane, and its RMS radius.
struct Spot {
    centre: Vec3,
    radius: f64,
}

/// Fields with the phase of a beam through the middles of the power on parallel planes, with
/// various curvatures and small turns. There are none unless the samples lie on such planes.
pub(super) fn beams(
    frequency: Frequency,
    samples: &[Sample],
    readings: &[f64],
    surfaces: &[usize],
    origin: Vec3,
    seed: u64,
) -> Vec<Vec<Complex>> {
    let spot = |surface: usize| {
        let rows = || {
            (0..samples.len())
                .filter(move |&row| surfaces[row] == surface)
                .map(|row| (samples[row].place, readings[row].powi(2)))
        };
        let total: f64 = rows().map(|row| row.1).sum();
        let centre =
            rows().fold(Vec3::ZERO, |sum, (place, power)| sum + place.vector() * (power / total));
        let level = rows().all(|(place, _)| matches!(place, Place::Near(p) if (p.z - centre.z).abs() < frequency.wavelength()));
        let radius = rows()
            .map(|(place, power)| (place.vector() - centre).norm().powi(2) * power / total)
            .sum::<f64>()
            .sqrt();
        (level && radius > 0.0).then_some(Spot { centre, radius })
    };
    let Some(mut spots) =
        (0..=surfaces.iter().copied().max().unwrap_or(0)).map(spot).collect::<Option<Vec<Spot>>>()
    else {
        return Vec::new();
    };
    spots.sort_by(|a, b| (a.centre.z - origin.z).abs().total_cmp(&(b.centre.z - origin.z).abs()));
    let (near, far, k) = (&spots[0], &spots[spots.len() - 1], frequency.wavenumber());
    let apart = (far.centre.z - near.centre.z).abs() > 0.1 * frequency.wavelength();
    let heading = if apart {
        (far.centre - near.centre).unit()
    } else {
        Vec3::Z * (near.centre.z - origin.z).signum()
    };
    let spread =
        if apart { (far.radius - near.radius) / (far.centre - near.centre).norm() } else { 0.0 };

    // A Gaussian beam, as the spherical wave of a point at a complex position.
    let count = (8_000_000 / samples.len()).clamp(6, 48);
    let beam = |number: usize| {
        let mut rng = random::stream(seed, 5000 + number as u64);
        let mut vary = |size: f64| if number == 0 { 0.0 } else { size * random::normal(&mut rng) };
        let turn = Vec3::new(vary(0.5), vary(0.5), 0.0) * (k * near.radius).recip();
        let axis = (heading + turn).unit();
        let diffraction = (k * near.radius * near.radius).recip();
        let curvature = Complex::new(
            0.7 * spread / near.radius * (1.0 + vary(0.6)) + vary(diffraction),
            -diffraction,
        );
        let field = |(sample, &reading): (&Sample, &f64)| {
            let offset = sample.place.vector() - near.centre;
            let along = curvature.inv() + offset.dot(axis);
            let range = along * (1.0 + offset.cross(axis).norm().powi(2) / (along * along)).sqrt();
            Complex::from_polar(reading, -k * range.re - range.arg())
        };
        samples.iter().zip(readings).map(field).collect()
    };
    (0..count).map(beam).collect()
}
