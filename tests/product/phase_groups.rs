//! Phase that holds only in groups or on some scans, and the range's errors without it.

use std::f64::consts::TAU;

use huygens::WarningCode::*;
use huygens::convergence::StopReason;
use huygens::measurement::Noise;
use huygens::range::{Cause, Fault};
use huygens::{
    Complex, Component, Dipole, Frequency, Points, Probe, Reconstructed, Reconstruction, Scan,
    Sources, Surface, Sweep, Trust, Vec3,
};
use rand::RngExt;

use crate::support::*;

const SIDE: usize = 21;
const BOTH: [Component; 2] = [Component::EX, Component::EY];

fn points(z: f64, components: &[Component]) -> Points {
    Points::plane([SIDE; 2], 0.48, z, components).unwrap()
}

/// The aperture on a plane, with noise at −55 dB.
fn plane(z: f64, components: &[Component]) -> Scan {
    noisy(&aperture().scan(&points(z, components)).unwrap(), 1.8e-3, z.to_bits())
}

/// The scan with a random phase for each run of `size` points.
fn scrambled(scan: &Scan, size: usize) -> Scan {
    let (mut values, per_point) = (scan.filled_values(), scan.points().components().len());
    let rng = &mut rng(values[0].re.to_bits());
    for group in values.chunks_mut(per_point * size) {
        let turn = Complex::cis(rng.random_range(0.0..TAU));
        group.iter_mut().for_each(|value| *value *= turn);
    }
    let groups = (0..SIDE * SIDE).map(|point| (point / size) as i64).collect();
    Scan::new(METRE, scan.points().clone(), values).unwrap().in_phase_groups(groups).unwrap()
}

fn on_disc(scans: impl IntoIterator<Item = Scan>) -> Reconstruction {
    Reconstruction::new(scans).surface(Surface::disc(2.6))
}

fn error_between(result: &Reconstructed, components: &[Component]) -> f64 {
    error_db(&result.sources, &aperture().scan(&points(3.5, components)).unwrap(), true)
}

#[test]
fn a_phase_for_each_row_or_point_is_enough_on_two_planes() {
    for size in [SIDE, 1] {
        let result =
            on_disc([2.0, 5.0].map(|z| scrambled(&plane(z, &BOTH), size))).solve().unwrap();
        let error = error_between(&result, &BOTH);
        assert!(
            error < -45.0 && result.trust == Trust::Ok,
            "{size}: {error:.1} dB, {:?}",
            result.warnings
        );
    }
}

#[test]
fn rows_of_one_plane_leave_the_phase_between_them_open() {
    let result = on_disc([scrambled(&plane(2.0, &[Component::EX]), SIDE)]).solve().unwrap();
    let says_so = |warning: &huygens::Warning| warning.message.contains("from group to group");
    assert!(result.trust == Trust::Ambiguous && result.warnings.iter().any(says_so));
}

#[test]
fn magnitudes_beside_a_scan_with_phase_cost_nothing() {
    let [near, far] = [2.0, 5.0].map(|z| plane(z, &BOTH));
    let alone = error_between(&on_disc([near.clone()]).solve().unwrap(), &BOTH);
    for noise in [1e-9, 0.05] {
        // In either order, the scan with phase sets the phase of the answer.
        let result =
            on_disc([noisy(&far, noise, 3).without_phase(), near.clone()]).solve().unwrap();
        let error = error_between(&result, &BOTH);
        assert!(
            error < alone + 1.0 && result.trust == Trust::Ok,
            "{error:.1} dB against {alone:.1} dB"
        );
        assert!(
            error_db(&result.sources, &near, false) < -45.0 && !result.fits[0].measured.has_phase()
        );
    }
}

#[test]
fn a_table_keeps_its_groups_and_a_component_without_phase() {
    let (folder, scan) = (Folder::new(), scrambled(&plane(2.0, &BOTH), SIDE));
    let header = "# frequency = 1 GHz\nx,y,z,Ex_re,Ex_im,Ey_mag,phase_group\n";
    folder
        .write("rows.csv", scan.to_csv())
        .write("part.csv", format!("{header}0,0,1,1,2,3,7\n0.1,0,1,4,5,6,-2\n"));
    assert_eq!(read(folder.path("rows.csv")).phase_groups(), scan.phase_groups());
    folder.run("convert part.csv again.csv");
    let again = read(folder.path("again.csv"));
    assert_eq!(again.filled_values()[..2], [Complex::new(1.0, 2.0), 3.0.into()]);
    assert!(again.phase_groups() == [7, -2] && again.has_any_phase() && !again.has_phase());

    folder.write("half.csv", format!("{header}0,0,1,1,2,3,7\n0.1,0,1,4,5,6,1.5\n"));
    folder.refuses("convert half.csv none.csv", "not a whole number");
    folder.refuses("reconstruct rows.csv --method lsqr --out none", "only within groups");
}

#[test]
fn magnitudes_show_the_errors_of_the_range() {
    let quiet = || Noise::new().gaussian(65.0);
    let standing = quiet().fault(Fault::StandingWave(-22.0));
    let cases = [
        (Cause::Linearity, "slope", 0.5, [(); 2].map(|()| quiet().slope_error(0.05))),
        (Cause::Pose, "distance", 200.0, [quiet(), quiet().fault(Fault::Shift(Vec3::Z * 0.2))]),
        (
            Cause::Drift,
            "gain",
            1.0,
            [quiet(), quiet().fault(Fault::Cycles { swing: [0.5, 0.0], count: 2.5 })],
        ),
        (Cause::Echo, "standing_wave", -22.0, [standing.clone(), standing]),
    ];
    // A smooth taper shows too little of a slope or a distance, so this antenna has an edge and a hole.
    let element = |i: i32| {
        Dipole::magnetic(
            Vec3::new(f64::from(i % 5) - 2.0, f64::from(i / 5) - 1.5, 0.0) * 0.6,
            Vec3::Y,
        )
    };
    let antenna = Sources::new(METRE, (0..20).filter(|&i| i != 6).map(element)).unwrap();
    let between = antenna.scan(&points(3.5, &[Component::EX])).unwrap();
    for (term, quantity, truth, errors) in cases {
        let measure = |(z, errors): (f64, Noise)| {
            errors
                .measure(&antenna, &points(z, &[Component::EX]), &Probe::ideal(), z.to_bits())
                .unwrap()
                .without_phase()
        };
        let job = Reconstruction::new([2.0, 5.0].into_iter().zip(errors).map(measure))
            .surface(Surface::plane(3.8, 3.2))
            .error_bars(false);
        let [plain, corrected] = [job.clone().correct([]), job].map(|job| job.solve().unwrap());
        let [before, after] =
            [&plain, &corrected].map(|result| error_db(&result.sources, &between, true));
        let found = corrected
            .corrections
            .iter()
            .find(|found| found.term == term && found.quantity == quantity);
        let is_right = found.is_some_and(|found| (found.value / truth - 1.0).abs() < 0.1);
        assert!(
            is_right && after < before - 6.0,
            "{before:.1} to {after:.1} dB, {:?}",
            corrected.corrections
        );
    }
}

#[test]
fn the_search_stops_at_the_most_iterations_and_says_so() {
    let job = on_disc([2.0, 5.0].map(|z| plane(z, &[Component::EX]).without_phase()));
    let [cut, whole] = [job.clone().max_iterations(2), job].map(|job| job.solve().unwrap());
    assert!(cut.stop_reason == StopReason::IterationLimit && cut.history.iterations() <= 2);
    assert!(warns(&cut, IterationLimit) && cut.trust != Trust::Ok);
    assert!(
        whole.stop_reason != StopReason::IterationLimit && whole.residual < cut.residual,
        "{:?} {} {}",
        whole.stop_reason,
        whole.residual,
        cut.residual
    );
}

#[test]
fn a_frequency_that_differs_from_both_neighbours_is_doubted() {
    let at = |wavelength: f64, steering: f64| {
        let antenna = aperture();
        let steered = antenna
            .dipoles()
            .iter()
            .map(|dipole| dipole.scaled(Complex::cis(steering * dipole.position.y)));
        let antenna = Sources::new(Frequency::from_wavelength(wavelength), steered).unwrap();
        let read =
            |z: f64| noisy(&antenna.scan(&points(z, &[Component::EX])).unwrap(), 3e-3, z.to_bits());
        on_disc([2.0, 5.0].map(|z| read(z).without_phase())).error_bars(false)
    };
    let results =
        Sweep::new([at(1.0, 0.8), at(1.02, 0.0), at(0.96, 0.0), at(0.98, 0.0)]).solve().unwrap();
    let doubted: Vec<bool> =
        results.iter().map(|result| warns(result, NeighboursDisagree)).collect();
    assert_eq!(doubted, [true, false, false, false]);
    assert!(results[0].trust == Trust::Doubtful && results[0].sources.frequency() == METRE);
}
