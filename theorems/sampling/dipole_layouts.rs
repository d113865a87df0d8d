//! **§3.1.1.** Magnetic dipoles alone, doubled by their images, serve better as the antenna grows.
//! Of the layouts with both kinds, **J** and **M** interleaved seem more independent than at the
//! same places.
//!
//! *Conditions.* Each doubled dipole radiates to its own side only, as in physical optics. The thesis says
//! only that interleaving *seems* the better, and on its one small antenna does not use it. So the remark is
//! judged on planes and on the larger spheres, and not by its worst case.
//!
//! *Why.* A conductor is flat to within a wavelength over a patch that widens with ka. Ahead of a
//! plane, **J** radiates almost as an **M** at the same place does (3-31), and a shift sets them
//! apart. Behind it their fields are opposite, so on a closed surface they are independent wherever
//! they stand. There interleaving gains little, and on a small sphere it loses.

use huygens::modes::{equivalent_currents, gauss_sphere};
use huygens::radiation::IMPEDANCE;
use huygens::uniqueness::FieldSpace;

use crate::support::*;

pub const CLAIM: Claim = Claim {
    file: file!(),
    thesis: "§3.1.1",
    setting: "Vector far fields; spheres and a plane",
    verdict: Verdict::Holds,
    examine,
};

/// The far-field error of doubled **M** on a sphere about a dipole, with or without its shadow.
fn optics_error(moment: CVec3, radius: f64, shadowed: bool) -> Result<f64> {
    let source = Sources::new(METRE, [Dipole::new(Vec3::ZERO, Kind::Electric, moment)])?;
    let shell = gauss_sphere(radius, 60)?;
    let currents = equivalent_currents(METRE, &shell, Currents::Magnetic, |at| source.field(at))?;
    let samples = even_samples(f64::INFINITY, 12);
    let read = |sample: &Sample| {
        let is_lit =
            |dipole: &&Dipole| !shadowed || dipole.position.dot(sample.place.vector()) > 0.0;
        currents.dipoles().iter().filter(is_lit).map(|dipole| sample.read(METRE, dipole)).sum()
    };
    Ok(relative_error(
        &samples.iter().map(read).collect::<Vec<Complex>>(),
        &source.field(&samples)?,
    ))
}

/// A place, and two axes along the surface there.
type Site = [Vec3; 3];

/// The condition number of the map from **J** at some sites and **M** at others to the far field.
fn condition(electric: &[Site], magnetic: &[Site], samples: &[Sample]) -> Result<f64> {
    let mut basis = Vec::new();
    for (&[place, first, second], &[other, third, fourth]) in electric.iter().zip(magnetic) {
        basis.extend([first, second].map(|axis| Dipole::electric(place, axis)));
        basis.extend([third, fourth].map(|axis| Dipole::magnetic(other, axis * IMPEDANCE)));
    }
    let space = FieldSpace::new(&dense(&basis, samples)?)?;
    Ok(space.singular_values()[0] / space.singular_values()[basis.len() - 1])
}

/// The condition number when interleaved over that when together, on a plane seen from the front.
fn ratio_on_plane(pitch: f64) -> Result<f64> {
    let grid = |shift: f64| -> Vec<Site> {
        let place = |n: i32| Vec3::new(f64::from(n % 5) + shift, f64::from(n / 5) + shift, 0.0);
        (0..25).map(|n| [place(n) * pitch, Vec3::X, Vec3::Y]).collect()
    };
    let forward = &even_samples(f64::INFINITY, 600)[..600];
    Ok(condition(&grid(0.0), &grid(0.5), forward)? / condition(&grid(0.0), &grid(0.0), forward)?)
}

/// The same on a sphere, with three sites of each kind to a square wavelength.
fn ratio_on_sphere(radius: f64) -> Result<f64> {
    let count = (12.0 * PI * radius * radius) as usize;
    let sites = |count: usize| even_frames(count).map(|[r, theta, phi]| [r * radius, theta, phi]);
    let every_other = |first| sites(2 * count).skip(first).step_by(2).collect::<Vec<Site>>();
    let (together, around) =
        (sites(count).collect::<Vec<Site>>(), even_samples(f64::INFINITY, 400));
    let interleaved = condition(&every_other(0), &every_other(1), &around)?;
    Ok(interleaved / condition(&together, &together, &around)?)
}

fn examine(evidence: &mut Evidence) -> Result<()> {
    let statement = "on a sphere four times as large, the ratio of the errors of **M** alone";
    evidence.holds(
        statement,
        6,
        0.5,
        ([phasor(), phasor(), phasor()], 0.3..0.8),
        |(moment, radius)| {
            let error = |radius| optics_error(moment.into(), radius, true);
            Ok(error(4.0 * radius)? / error(radius)?)
        },
    );
    let statement = "on a plane, the ratio of the condition numbers, interleaved to together";
    evidence.holds(statement, 8, 1.0, 0.55..0.85, ratio_on_plane);

    let through = optics_error(Vec3::X.phasor(1.0), 3.0, false)?;
    evidence.fails_if("the doubled dipoles radiate through the sphere", 0.5, through);
    let ratios: Vec<f64> =
        (5..=12).map(|i| ratio_on_sphere(0.1 * f64::from(i))).collect::<Result<_>>()?;
    let [small, large] =
        [0, 4].map(|first| ratios[first..][..4].iter().product::<f64>().powf(0.25));
    evidence.check("its geometric mean on four spheres of 1.8λ to 2.4λ across", 1.0, large);
    evidence.check("on four smaller ones it loses, by under a factor of two", 2.0, small);
    Ok(())
}

#[test]
fn verdict() {
    CLAIM.verify();
}
