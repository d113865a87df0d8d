//! The manipulating methods that no theorem covers.

use huygens::Complex;
use huygens::convergence::StopRule;
use huygens::inverse::reference_wave::*;
use huygens::numeric::{fitted_error, relative_error};

fn modulus(sources: &[Complex], reference: f64) -> Vec<f64> {
    far_field(sources, 512).unwrap().iter().map(|value| (value + reference).norm()).collect()
}

#[test]
fn the_weak_error_falls_with_the_reference_and_iteration_removes_it() {
    let sources =
        [Complex::ZERO, Complex::new(0.3, 0.2), Complex::new(-0.2, 0.1), Complex::new(0.0, 0.3)];
    let field = far_field(&sources, 512).unwrap();
    let weak = |reference| {
        relative_error(&weak_reference(&modulus(&sources, reference), reference).unwrap(), &field)
    };
    assert!((weak(10.0) / weak(100.0) - 10.0).abs() < 1e-6 && weak(2.0) > 0.1);
    let iterated =
        semi_weak_reference(&modulus(&sources, 2.0), 2.0, &StopRule::new().tolerance(1e-12))
            .unwrap();
    assert!(relative_error(&iterated.coefficients, &field) < 1e-10);
}

#[test]
fn apodisation_moves_the_zeros_of_a_rising_aperture() {
    let sources: Vec<Complex> = (0..6)
        .map(|n| Complex::from_polar(1.0 + 0.02 * f64::from(n), 0.7 * f64::from(n)))
        .collect();
    let through = |window: &[f64]| {
        let windowed: Vec<Complex> =
            sources.iter().zip(window).map(|(source, weight)| source * weight).collect();
        fitted_error(&apodisation(&modulus(&windowed, 0.0), window).unwrap(), &sources)
    };
    assert!(through(&sinc_window(6, 6.0)) < 1e-9 && through(&[1.0; 6]) > 0.01);
}

#[test]
fn masking_halves_recovers_a_tapered_aperture() {
    let sources: Vec<Complex> = (0..8)
        .map(|n| f64::from(n) - 3.5)
        .map(|x| Complex::from_polar((-0.15 * x * x).exp(), 0.3 * x + 0.05 * x * x))
        .collect();
    let open = |from: usize, to: usize| {
        modulus(
            &(0..8).map(|n| sources[n] * f64::from((from..to).contains(&n))).collect::<Vec<_>>(),
            0.0,
        )
    };
    let found = half_apertures(
        [&open(0, 4), &open(4, 8), &open(0, 8)],
        8,
        &StopRule::new().tolerance(1e-10),
    )
    .unwrap();
    assert!(fitted_error(&found, &sources) < 1e-6);
}
