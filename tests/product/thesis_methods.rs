//! The thesis's own methods, run as it states them, on antennas whose dipoles lie on no grid of theirs.

use std::f64::consts::PI;

use huygens::convergence::StopRule;
use huygens::geometry::Lattice;
use huygens::inverse::Filter;
use huygens::inverse::phaseless::{Magnitudes, SuccessiveProjections};
use huygens::inverse::reference_wave::{Separation, remove_reference};
use huygens::inverse::with_phase::FourierPlane;
use huygens::numeric::{decibels, fitted_error, relative_error};
use huygens::{
    Complex, Component, Dipole, Frequency, Method, Points, Reconstructed, Reconstruction, Scan,
    Sources, Surface, Trust, Vec3, WarningCode,
};

use crate::support::Folder;

const METRE: Frequency = Frequency::from_wavelength(1.0);
const RADIUS: f64 = 3.0;

/// My over a disc: lopsided, fading at the rim, and with coma. `defocus` is added at the rim.
fn current(at: Vec3, defocus: f64) -> Complex {
    let (x, square) = (at.x / RADIUS, at.dot(at) / (RADIUS * RADIUS));
    let size = (1.0 - square).max(0.0).powi(2) * (1.0 + 0.8 * x + 0.1 * at.y);
    Complex::from_polar(size, 1.5 * x * square + (1.2 + defocus) * square)
}

fn aperture(defocus: f64) -> Sources {
    let dipole = |i: u32| {
        let (sin, cos) = (f64::from(i) * PI * (3.0 - 5f64.sqrt())).sin_cos();
        let at = Vec3::new(cos, sin, 0.0) * (RADIUS * ((f64::from(i) + 0.5) / 1500.0).sqrt());
        Dipole::magnetic(at, Vec3::Y).scaled(current(at, defocus))
    };
    Sources::new(METRE, (0..1500).map(dipole)).unwrap()
}

fn front() -> Points {
    Points::far_field([0.0, 88.0], [4.0, 10.0]).unwrap()
}

fn plane(z: f64) -> Scan {
    aperture(0.0).scan(&Points::plane([37; 2], 0.45, z, &[Component::EX]).unwrap()).unwrap()
}

/// Of the complex far field out to an angle.
fn error_db(found: &Sources, degrees: f64) -> f64 {
    let samples = Points::far_field([0.0, degrees], [4.0, 20.0]).unwrap().samples();
    decibels(fitted_error(&found.field(&samples).unwrap(), &aperture(0.0).field(&samples).unwrap()))
}

fn has(result: &Reconstructed, code: WarningCode) -> bool {
    result.warnings.iter().any(|warning| warning.code == code)
}

fn job(scans: impl IntoIterator<Item = Scan>, method: Method) -> Reconstruction {
    let scans = scans.into_iter().map(Scan::without_phase);
    Reconstruction::new(scans).surface(Surface::disc(RADIUS)).method(method).error_bars(false)
}

fn sources_in(folder: &Folder, out: &str) -> Sources {
    Sources::read(folder.path(&format!("{out}/sources.csv"))).unwrap()
}

#[test]
fn gerchberg_saxton_takes_the_moduli_from_a_scan_on_the_source_plane() {
    let points = Points::plane([15; 2], 0.45, 0.0, &[Component::EX]).unwrap();
    let moduli = Vec::from_iter(points.positions().into_iter().map(|at| current(at, 0.0)));
    let (folder, far) = (Folder::new(), aperture(0.0).scan(&front()).unwrap().without_phase());
    let on_source = Scan::new(METRE, points, moduli).unwrap().without_phase();
    folder.write("aperture.csv", on_source.to_csv()).write("far.csv", far.to_csv());
    folder.run("reconstruct aperture.csv far.csv --method gerchberg-saxton --out gs");
    let found = sources_in(&folder, "gs");
    assert!(error_db(&found, 60.0) < -30.0, "{}", error_db(&found, 60.0));
    let (sizes, wanted): (Vec<Complex>, Vec<Complex>) = found
        .dipoles()
        .iter()
        .map(|own| {
            (Complex::from(own.moment.y.norm()), Complex::from(current(own.position, 0.0).norm()))
        })
        .unzip();
    assert!(fitted_error(&sizes, &wanted) < 1e-5);
    // The level of the currents is that of the far field, whatever the scale of the moduli.
    let levels = found.scan(&front()).unwrap().without_phase().filled_values();
    assert!(relative_error(&levels, &far.filled_values()) < 0.03);

    let result =
        job([far.clone(), on_source], Method::GerchbergSaxton).error_bars(true).solve().unwrap();
    assert!(
        result.trust == Trust::Doubtful
            && result.uncertainty.is_none()
            && !has(&result, WarningCode::OtherMethod)
    );
    let alone = job([far], Method::QuasiGerchbergSaxton).solve().unwrap();
    assert!(error_db(&alone.sources, 60.0) > -15.0);
}

#[test]
fn misell_finds_the_phase_from_two_far_fields_and_their_defocus() {
    let folder = Folder::new();
    for (name, defocus) in [("a.csv", 0.0), ("b.csv", PI)] {
        folder.write(name, aperture(defocus).scan(&front()).unwrap().without_phase().to_csv());
    }
    let error = |defocus: &str| {
        folder.run(&format!("reconstruct a.csv b.csv --method misell --source disc:radius=3 --defocus {defocus} --out m"));
        error_db(&sources_in(&folder, "m"), 60.0)
    };
    let errors = [error("180deg"), error("-180deg")];
    assert!(errors[0] < -30.0 && errors[1] > -10.0, "{errors:?}");
}

#[test]
fn a_name_that_stands_for_another_method_says_so() {
    let solve = |method| job([plane(2.0), plane(6.0)], method).max_iterations(3).solve().unwrap();
    let [gs, misell, anderson] =
        [Method::GerchbergSaxton, Method::Misell, Method::Anderson].map(solve);
    assert_eq!(
        [&gs, &misell, &anderson].map(|own| has(own, WarningCode::OtherMethod)),
        [true, true, false]
    );
    assert_eq!(misell.sources.to_csv(), anderson.sources.to_csv());
}

#[test]
fn the_command_with_a_filter_runs_the_projections_of_the_experiments() {
    let (folder, scans) = (Folder::new(), [plane(6.0), plane(2.0)]);
    folder.write("far.csv", scans[0].to_csv()).write("near.csv", scans[1].to_csv());
    folder.run("reconstruct far.csv near.csv --drop-phase --method mps --source disc:radius=3 --filter 4.5m --start disc:radius=2 --iterations 80 --no-error-bars --out mps");
    let found = sources_in(&folder, "mps");
    assert!(error_db(&found, 40.0) < -25.0, "{}", error_db(&found, 40.0));

    let planes = [6.0, 2.0].map(|z| {
        FourierPlane::new(METRE, Lattice::centred([37; 2], 0.45, z), 0.0, 2.0)
            .unwrap()
            .bandwidth(4.5 / z)
    });
    let (grid, fields) = (planes[0].grid(), scans.each_ref().map(Scan::filled_values).concat());
    let data = Magnitudes::of(&fields)
        .unwrap()
        .on_surfaces((0..2 * 1369).map(|row| row / 1369).collect())
        .unwrap();
    let within = |radius: f64| Vec::from_iter(grid.points().iter().map(|at| at.norm() <= radius));
    let start =
        Vec::from_iter(within(2.0).into_iter().map(|lit| Complex::from(0.1 * f64::from(lit))));
    let inside = within(RADIUS);
    let own = SuccessiveProjections::on_planes(&planes, &data)
        .support(&inside)
        .solve(&start, &StopRule::exactly(80));
    let own = own.unwrap().coefficients;
    let (ours, theirs): (Vec<Complex>, Vec<Complex>) = found
        .dipoles()
        .iter()
        .map(|at| (at.moment.y, own[grid.index(at.position).unwrap()]))
        .unzip();
    // The two starts differ in level, which the field beyond the scans is slow to forget.
    assert!(relative_error(&ours, &theirs) < 0.01, "{}", relative_error(&ours, &theirs));
}

#[test]
fn a_start_keeps_its_hand_through_the_filter() {
    let along_y = aperture(0.0);
    let along_x = along_y
        .dipoles()
        .iter()
        .map(|own| Dipole::magnetic(own.position, Vec3::X).scaled(Complex::I * own.moment.y));
    let circular = Sources::new(METRE, along_x.chain(along_y.dipoles().to_vec())).unwrap();
    let scans = [6.0, 2.0].map(|z| {
        let points = Points::plane([37; 2], 0.45, z, &[Component::EX, Component::EY]).unwrap();
        circular.scan(&points).unwrap()
    });
    let job = job(scans, Method::Mps).filter(Filter::Visible).start(circular.clone());
    let found = job.max_iterations(5).solve().unwrap().sources;
    let samples = Points::far_field([0.0, 40.0], [4.0, 20.0]).unwrap().samples();
    let error = fitted_error(&found.field(&samples).unwrap(), &circular.field(&samples).unwrap());
    assert!(decibels(error) < -25.0, "{error}");
}

#[test]
fn the_filter_removes_the_waves_past_its_angle() {
    let mut field = plane(6.0).filled_values();
    // A stray wave at sin θ = 0.9, under a window that keeps it narrow.
    for (value, at) in field.iter_mut().zip(plane(6.0).points().positions()) {
        *value += Complex::from_polar(
            10.0 * (-0.08 * (at.x * at.x + at.y * at.y)).exp(),
            -1.8 * PI * at.x,
        );
    }
    let scan = Scan::new(METRE, plane(6.0).points().clone(), field).unwrap();
    let [open, narrow] = [Filter::Visible, Filter::Radius(3.6)].map(|filter| {
        let job = Reconstruction::new([scan.clone()]).method(Method::Fourier).error_bars(false);
        error_db(&job.filter(filter).solve().unwrap().sources, 72.0)
    });
    assert!(narrow < -25.0 && open > narrow + 10.0, "{open} {narrow}");
}

#[test]
fn the_start_and_the_cutoff_are_the_users_to_choose() {
    let one = || job([plane(2.0)], Method::Anderson).max_iterations(30);
    let error = |job: Reconstruction| error_db(&job.solve().unwrap().sources, 40.0);
    let (usual, known) = (error(one()), error(one().start(aperture(0.0))));
    assert!(known < -30.0 && usual > -20.0, "{usual} {known}");
    let [wide, narrow] =
        [3.0, 1.0].map(|radius| one().uniform_start(Surface::disc(radius)).solve().unwrap());
    assert!(
        (error_db(&wide.sources, 40.0) - usual).abs() < 1e-6
            && (error_db(&narrow.sources, 40.0) - usual).abs() > 0.1
    );
    let misfit = |cutoff| one().cutoff(cutoff).solve().unwrap().residual;
    assert!(misfit(0.99) > 3.0 * misfit(0.02), "{} {}", misfit(0.99), misfit(0.02));
}

#[test]
fn a_choice_that_cannot_be_followed_is_refused() {
    let planes = |method| job([plane(2.0), plane(6.0)], method);
    let far = || aperture(0.0).scan(&front()).unwrap();
    for (job, cause) in [
        (planes(Method::Auto).cutoff(0.1), "--cutoff is no choice"),
        (planes(Method::Moca).filter(Filter::Visible), "--filter is no choice"),
        (planes(Method::Mps).defocus(1.0), "--defocus is no choice"),
        (planes(Method::Auto).uniform_start(Surface::disc(1.0)), "--start"),
        (planes(Method::Mps).uniform_start(Surface::disc(1.0).at(Vec3::Z)), "holds none"),
        (planes(Method::Mps).cutoff(f64::NAN), "cutoff must"),
        (planes(Method::Mps).filter(Filter::Radius(-1.0)), "radius must"),
        (planes(Method::Mps).filter(Filter::Source).cutoff(0.1), "takes no --cutoff"),
        (planes(Method::Misell).defocus(0.0), "other than zero"),
        (planes(Method::Misell).defocus(1.0), "same points"),
        (job([far()], Method::Misell).defocus(1.0), "two scans"),
        (job([far()], Method::GerchbergSaxton), "moduli"),
        (job([far()], Method::Mps).filter(Filter::Visible), "planes on one grid"),
    ] {
        let message = job.solve().unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn extension_finds_the_far_field_beyond_a_sector() {
    let sector = aperture(0.0).scan(&Points::far_field([0.0, 12.0], [1.0, 15.0]).unwrap()).unwrap();
    let [plain, extended] = [Method::Fourier, Method::Extension].map(|method| {
        let job =
            Reconstruction::new([sector.clone()]).surface(Surface::disc(RADIUS)).method(method);
        error_db(&job.error_bars(false).solve().unwrap().sources, 60.0)
    });
    assert!(extended < plain - 6.0, "{plain} {extended}");
}

/// The magnitudes of the antenna's near field plus that of a distant dipole off to one side, that wave, and the field.
fn hologram(strength: f64, side: Vec3) -> [Scan; 3] {
    let points = Points::plane([72, 64], 0.22, 2.0, &[Component::EX]).unwrap();
    let field = aperture(0.0).scan(&points).unwrap();
    let lamp =
        Sources::new(METRE, [Dipole::magnetic(side * -170.0 - Vec3::Z * 100.0, Vec3::Y)]).unwrap();
    let top = |scan: &Scan| scan.filled_values().iter().map(|own| own.norm()).fold(0.0, f64::max);
    let wave = lamp.scan(&points).unwrap();
    let wave = wave.clone().scaled((strength * top(&field) / top(&wave)).into());
    let sum = field.filled_values().into_iter().zip(wave.filled_values()).map(|(a, b)| a + b);
    [Scan::new(METRE, points, sum).unwrap().without_phase(), wave, field]
}

#[test]
fn a_reference_wave_gives_the_phase_of_a_near_plane() {
    let is_doubted = |scan: &Scan| Trust::of(&scan.warnings()) != Trust::Ok;
    let run = |strength: f64, separation| {
        let [sum, wave, field] = hologram(strength, Vec3::new(0.8, -0.6, 0.0));
        let found = remove_reference(&sum, &wave, separation).unwrap();
        (
            decibels(relative_error(&found.filled_values(), &field.filled_values())),
            is_doubted(&found),
        )
    };
    let errors =
        [(3.0, Separation::SemiWeak), (100.0, Separation::Weak), (3.0, Separation::ZeroShifting)]
            .map(|(strength, separation)| run(strength, separation));
    // The weak form drops |U|², and on this grid the logarithm's term U³/3 is aliased.
    let limits = [-50.0, -40.0, decibels(1.0 / 27.0)];
    assert!(errors.iter().zip(limits).all(|(own, limit)| own.0 < limit && !own.1), "{errors:?}");
    // The filter cuts this wide beam, which is noticed, but it does not mind a weak reference.
    let [weak, strong] = [1.0, 100.0].map(|strength| run(strength, Separation::OffAxis));
    assert!(weak.0 < -10.0 && (weak.0 - strong.0).abs() < 1.0 && weak.1, "{weak:?} {strong:?}");
    // The term that the weak form drops falls in proportion to the reference.
    assert!(
        (run(3.0, Separation::Weak).0 - run(9.0, Separation::Weak).0 - decibels(3.0)).abs() < 0.5
    );
    assert!(run(3.0, Separation::Weak).1 && run(0.5, Separation::ZeroShifting).1);

    let (folder, [sum, wave, field]) = (Folder::new(), hologram(3.0, Vec3::X));
    folder.write("sum.csv", sum.to_csv()).write("wave.csv", wave.to_csv());
    folder.run("convert sum.csv field.csv --reference-wave wave.csv");
    assert!(
        relative_error(
            &Scan::read(folder.path("field.csv")).unwrap().filled_values(),
            &field.filled_values()
        ) < 0.02
    );
    let [_, head_on, _] = hologram(3.0, Vec3::ZERO);
    for (reference, cause) in
        [(head_on, "slant"), (wave.without_phase(), "its phase"), (plane(2.0), "same points")]
    {
        assert!(
            remove_reference(&sum, &reference, Separation::SemiWeak)
                .unwrap_err()
                .to_string()
                .contains(cause)
        );
    }
}
