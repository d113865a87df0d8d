//! Files, antennas and a way to run the command.

use std::path::{Path, PathBuf};

use chacha20::ChaCha8Rng;
use huygens::measurement::Noise;
use huygens::numeric::{decibels, fitted_error};
use huygens::scan::Compare;
use huygens::{
    CVec3, Complex, Dipole, Frequency, Kind, Points, Reconstructed, Sample, Scan, Sources, Vec3,
    WarningCode,
};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

/// A wavelength of one metre.
pub const METRE: Frequency = Frequency::from_wavelength(1.0);

/// A file of the full-wave simulations that ship with the project.
pub fn shipped(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/data").join(name)
}

/// A small input that is hard to get right.
pub fn case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)
}

pub fn read(path: PathBuf) -> Scan {
    Scan::read(path).unwrap()
}

pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn gaussian(rng: &mut ChaCha8Rng, count: usize) -> Vec<Complex> {
    (0..count)
        .map(|_| Complex::new(rng.sample(StandardNormal), rng.sample(StandardNormal)) / 2f64.sqrt())
        .collect()
}

pub fn in_cube(rng: &mut ChaCha8Rng, half_side: f64) -> Vec3 {
    [(); 3].map(|()| rng.random_range(-half_side..half_side)).into()
}

/// Elliptically polarised dipoles of both kinds, off any grid.
pub fn cloud(seed: u64, count: usize, half_side: f64) -> Sources {
    let rng = &mut rng(seed);
    let dipole = |i| {
        let (kind, scale) = [(Kind::Electric, 1.0), (Kind::Magnetic, 377.0)][i % 2];
        let moment = gaussian(rng, 3);
        Dipole::new(
            in_cube(rng, half_side),
            kind,
            CVec3::new(moment[0], moment[1], moment[2]) * scale,
        )
    };
    Sources::new(METRE, (0..count).map(dipole)).unwrap()
}

/// A tapered disc of Huygens sources 2λ in radius, polarised along x, just behind z = 0 and off any
/// grid that a reconstruction uses.
pub fn aperture() -> Sources {
    let mut dipoles = Vec::new();
    for i in 0..120 {
        let (rho, phi) = (2.0 * ((f64::from(i) + 0.5) / 120.0).sqrt(), f64::from(i) * 2.399_963);
        let position = Vec3::new(rho * phi.cos(), rho * phi.sin(), -0.15);
        let feed = Complex::from_polar((0.7 * rho).cos().powi(2), 0.4 * position.x);
        dipoles.extend(
            [Dipole::electric(position, Vec3::X), Dipole::magnetic(position, Vec3::Y * 376.73)]
                .map(|d| d.scaled(feed)),
        );
    }
    Sources::new(METRE, dipoles).unwrap()
}

/// The scan plus white noise whose RMS is `level` times its own.
pub fn noisy(scan: &Scan, level: f64, seed: u64) -> Scan {
    Noise::new().gaussian(-decibels(level)).apply(scan, seed).unwrap()
}

/// The error in dB of the sources' field against a reference scan.
pub fn error_db(sources: &Sources, reference: &Scan, fit: bool) -> f64 {
    Compare::new()
        .fit(fit)
        .run(&sources.scan(reference.points()).unwrap(), reference)
        .unwrap()
        .error_db
}

/// The error of the far field over the valid angle, in dB.
pub fn true_error(result: &Reconstructed, antenna: &Sources) -> f64 {
    let valid = result.survey.valid_angle.unwrap();
    let samples = Points::far_field([valid.theta_min_deg, valid.theta_max_deg], [1.0, 10.0])
        .unwrap()
        .samples();
    let [found, truth] = [&result.sources, antenna].map(|sources| {
        let by_area = |(value, sample): (Complex, &Sample)| {
            value * sample.place.vector().angles().0.sin().abs().sqrt()
        };
        sources.field(&samples).unwrap().into_iter().zip(&samples).map(by_area).collect::<Vec<_>>()
    });
    decibels(fitted_error(&found, &truth))
}

/// The error in dB of one scan against another of the same samples.
pub fn difference(a: &Scan, b: &Scan) -> f64 {
    let found = Compare::new().run(a, b).unwrap();
    assert_eq!(found.unmatched, 0);
    found.error_db
}

pub fn warns(result: &Reconstructed, code: WarningCode) -> bool {
    result.warnings.iter().any(|warning| warning.code == code)
}

#[track_caller]
pub fn assert_close(a: &[Complex], b: &[Complex], limit: f64) {
    assert_eq!(a.len(), b.len());
    let error = huygens::numeric::relative_error(a, b);
    assert!(
        error <= limit,
        "{:.1} dB, over the limit of {:.1} dB",
        decibels(error),
        decibels(limit)
    );
}

/// A scratch folder in which the command runs.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn copy(&self, name: &str, from: PathBuf) -> &Self {
        self.write(name, std::fs::read(from).unwrap())
    }

    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.text(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> assert_cmd::Command {
        let mut command = assert_cmd::cargo::cargo_bin_cmd!("huygens");
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    /// Runs the command, checks its exit code, and returns its output and then its errors.
    #[track_caller]
    pub fn exits(&self, code: i32, arguments: &str) -> String {
        let run = self.command(arguments).assert().code(code);
        String::from_utf8([&run.get_output().stdout[..], &run.get_output().stderr].concat())
            .unwrap()
    }

    /// The output of a run that succeeds, without its warnings.
    #[track_caller]
    pub fn prints(&self, arguments: &str) -> Vec<u8> {
        self.command(arguments).assert().success().get_output().stdout.clone()
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        self.exits(0, arguments)
    }

    /// Checks that the command fails on bad input with a message that holds `expected`.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, expected: &str) {
        let message = self.exits(1, arguments);
        assert!(message.contains(expected), "`{expected}` is not in: {message}");
    }

    /// What `compare` finds, in dB.
    #[track_caller]
    pub fn compare(&self, arguments: &str) -> f64 {
        let printed = self.prints(&format!("compare {arguments} --json"));
        let json: serde_json::Value = serde_json::from_slice(&printed).unwrap();
        json["error_db"].as_f64().unwrap()
    }
}
