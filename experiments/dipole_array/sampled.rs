//! §2.5.2.2: currents made by sampling the field next to the dipoles.

use huygens::Currents;
use huygens::geometry::Lattice;
use huygens::modes::equivalent_currents;

use super::*;

/// The thesis's grid, with this many points to each of the dipoles' pitches.
fn lattice(fineness: usize, z: f64) -> Vec<Vec3> {
    let points = Lattice::centred([47 * fineness + 1, 14 * fineness + 1], 1.0, z).points();
    let (step, shift) = (PITCH.map(|pitch| pitch / fineness as f64), 0.5 * fineness as f64);
    points.into_iter().map(|p| Vec3::new(p.x * step[0], (p.y + shift) * step[1], z)).collect()
}

pub fn run(report: &mut Report, antenna: &Sources) -> Result<()> {
    report.text("## Sampling the field next to the dipoles\n\nAt 1 cm the field is mostly evanescent, so its samples alias. Currents made from them by (2-25) keep the shape of the co-polar pattern but not its level; one constant is fitted below.");
    for (figure, fineness, gap, caption) in [
        (
            "2-29",
            2,
            GAP,
            "The tangential field 1 cm from the dipoles, on 95 × 29 points. Ey shows each dipole, but the samples fall where its own Ex vanishes.",
        ),
        (
            "2-30",
            4,
            GAP,
            "The same on 189 × 57 points. Ex shows parts that the coarser grid did not.",
        ),
        (
            "2-31",
            8,
            GAP,
            "The same on 377 × 113 points. The picture is still changing, so even this grid aliases.",
        ),
        (
            "2-32",
            8,
            RADAR.wavelength() / 2.0,
            "The grid of figure 2-31, half a wavelength from the dipoles. The fine detail has decayed, and Ex is strongest along the edges.",
        ),
    ] {
        let places = lattice(fineness, RADAR.wavelength() / 4.0 + gap);
        let map = |component: Component| {
            let field =
                antenna.scan(&Points::cartesian(places.clone(), &[component])?)?.filled_values();
            let title = format!(
                "|{component}| at {:.0} cm against its own peak, χ = {:.2} across",
                100.0 * gap,
                OWN[0] * fineness as f64
            );
            Result::Ok(level_map(title, &places, &field, 50.0))
        };
        report.figure(figure, caption, 1, [map(Component::EY)?, map(Component::EX)?]);
    }
    for (figure, fineness, message) in [
        (
            "2-33",
            2,
            "The field of the currents that were sampled in figure 2-29. Ey is matched but at wide angles, and Ex is not.",
        ),
        (
            "2-34",
            4,
            "The same from figure 2-30. Twice the samples do not mend Ex, as they still alias.",
        ),
    ] {
        let patch = |at: Vec3| Ok(Surface::plane(1.0, 1.0).at(at).patches(1.0)?[0]);
        let patches: Vec<_> =
            lattice(fineness, plane_z()).into_iter().map(patch).collect::<Result<_>>()?;
        let currents =
            equivalent_currents(RADAR, &patches, Currents::Magnetic, |at| antenna.field(at))?;
        let both = |part: Part| {
            Result::Ok([antenna.field(&part.arc(0, FINE))?, currents.field(&part.arc(0, FINE))?])
        };
        let fields = [both(Part::Co)?, both(Part::Cross)?];
        let constant = fit_constant(&fields[0][1], &fields[0][0]);
        let (mut errors, mut panels) = (Vec::new(), Vec::new());
        for (part, [truth, found]) in Part::BOTH.into_iter().zip(fields) {
            let found = times(&found, constant);
            let key = format!("sampled.{fineness}.{}", part.field());
            errors.push(report.number(key, 100.0 * relative_error(&found, &truth), 0.1));
            panels.push(part.comparison(0, &truth, &found));
        }
        report.figure(
            figure,
            &format!("{message} They err by {} % and {} %.", errors[0], errors[1]),
            2,
            panels,
        );
    }
    Ok(())
}
