//! Signs that a table does not mean what its names say. Each makes a result doubtful.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::columns::Columns;
use super::quantities::{Form, Quantity};
use crate::Result;
use crate::formats::arrays::Array;
use crate::formats::name::{Name, listed};
use crate::formats::options::Options;
use crate::formats::vocabulary::{Part, key};
use crate::geometry::Vec3;
use crate::numeric::{decibels, range};
use crate::scan::Scan;

/// Whether values span half a turn in radians, and stay within one.
fn looks_like_radians(array: &Array) -> bool {
    let (low, high) = range(array.values.iter().copied());
    high - low > 3.0 && high.max(-low) < TAU + 0.02
}

/// Whether values span half a turn in degrees, and stay within one.
fn looks_like_degrees(array: &Array) -> bool {
    let (low, high) = range(array.values.iter().copied());
    (180.0..=360.0).contains(&(high - low)) && high.max(-low) <= 360.0
}

/// Whether the user has paired this name with itself, and so vouches for it.
fn is_confirmed(array: &Array, options: &Options) -> bool {
    let mut pairs = options.renamings.iter().filter_map(|pair| pair.peek());
    pairs.any(|pair| {
        pair.iter().all(|name| Name::parse(name).words == Name::parse(&array.name.text).words)
    })
}

fn wrong_unit(array: &Array, finding: &str, right: &str) -> String {
    let name = array.name.shown();
    format!(
        "`{name}` {finding}; if so, pass --columns '{right}={name}', and if not, --columns '{name}={name}'"
    )
}

/// The doubts about the units of the values and angles.
pub(super) fn units(columns: &Columns, options: &Options) -> Result<Vec<String>> {
    let (set, mut doubts) = (&columns.set, Vec::new());
    for quantity in &columns.quantities {
        let ours = if quantity.is_named { quantity.title() } else { "Ex".into() };
        let of = |part| {
            quantity
                .array_of(part)
                .map(|index| &set.arrays[index])
                .filter(|array| !is_confirmed(array, options))
        };
        if let Some(array) = of(Part::Degrees).filter(|array| looks_like_radians(array)) {
            let name = array.name.shown();
            if !array
                .name
                .words
                .iter()
                .any(|word| word.contains("deg") || word.contains(['°', 'º']))
            {
                return Err(set.error(format!("`{name}` stays within a turn in radians; name its unit, as with --columns '{ours}_rad={name}' or '{ours}_deg={name}'")));
            }
            doubts.push(wrong_unit(
                array,
                "stays within ±2π, so it seems to be in radians",
                &format!("{ours}_rad"),
            ));
        }
        if let Some(array) = of(Part::Radians).filter(|array| looks_like_degrees(array)) {
            doubts.push(wrong_unit(
                array,
                "spans a turn in degrees, so it seems to be in degrees",
                &format!("{ours}_deg"),
            ));
        }
        let is_linear = |array: &&Array| {
            let (low, high) = range(array.values.iter().copied());
            low > 0.0 && high <= 1.0 && high > 20.0 * low
        };
        if let Some(array) = of(Part::Decibels).filter(is_linear) {
            doubts.push(wrong_unit(
                array,
                "lies between 0 and 1, so it seems to be a linear magnitude",
                &format!("{ours}_mag"),
            ));
        }
    }
    let angle = |wanted: &str| {
        let array = &set.arrays[columns.places.arrays().find(|found| found.0 == wanted)?.1];
        let is_degrees = key(&array.name).is_some_and(|key| !key.unit.starts_with("rad"));
        Some((array, range(array.values.iter().copied())))
            .filter(|_| is_degrees && !is_confirmed(array, options))
    };
    if let Some((phi, (low, high))) =
        angle("phi").filter(|(_, (low, high))| high.max(-low) < TAU + 0.02)
    {
        let theta = angle("theta");
        let reach = theta.map_or(0.0, |(_, (low, high))| high.max(-low));
        let is_odd =
            high - low > 1.5 && phi.values.iter().any(|value| (4.0 * value).fract() != 0.0);
        if reach < TAU + 0.02 && (is_odd || (reach - TAU / 2.0).abs() < 2e-3) {
            let first = theta
                .map_or(String::new(), |(theta, _)| format!("theta_rad={},", theta.name.shown()));
            doubts.push(wrong_unit(
                phi,
                "stays within ±2π, so the angles seem to be in radians",
                &(first + "phi_rad"),
            ));
        }
    }
    Ok(doubts)
}

/// A column without a role that jumps about within one turn, beside magnitudes that have no phase.
pub(super) fn unused_phase(columns: &Columns) -> Option<String> {
    let lacking: &Quantity = columns
        .quantities
        .iter()
        .find(|quantity| quantity.form().is_ok_and(|form| form == Form::Magnitude))?;
    let jumps = |array: &Array| {
        let turns = array
            .values
            .windows(3)
            .filter(|three| (three[1] - three[0]) * (three[2] - three[1]) < 0.0);
        50 * turns.count() > array.values.len()
    };
    let mut unused = columns.unused.iter().map(|&index| &columns.set.arrays[index]);
    let is_turn = |array: &Array| {
        looks_like_degrees(array)
            || looks_like_radians(array) && array.values.iter().any(|value| value.fract() != 0.0)
    };
    let array = unused.find(|array| {
        array.fault.is_none()
            && array.values.len() == columns.rows
            && is_turn(array)
            && jumps(array)
    })?;
    let (name, unit) = (array.name.shown(), if looks_like_degrees(array) { "deg" } else { "rad" });
    let ours = if lacking.is_named {
        format!("{}_{unit}", lacking.title())
    } else {
        format!("phase_{unit}")
    };
    Some(format!(
        "`{name}` was not used, and looks like a phase; if it is, pass --columns '{ours}={name}', and if not, --columns 'skip={name}'"
    ))
}

/// Points that were read more than once with different values, and whether that is serious.
pub(super) fn repeats(scan: &Scan, columns: &Columns) -> Option<(bool, String)> {
    /// A few points are read again to follow a drift, which a fit corrects, and they differ by less
    /// than 40°. A whole second pass has to agree to the usual accuracy.
    const FEW: f64 = -3.0;
    const MOST: f64 = -20.0;
    let (points, values) = (scan.points(), scan.values());
    let (width, has_phase) = (points.components().len(), scan.phase_groups().is_empty());
    let mut first = HashMap::with_capacity_and_hasher(
        points.rows().len(),
        foldhash::fast::RandomState::default(),
    );
    let (mut count, mut readings, mut differences, mut powers) = (0, 0.0, 0.0, 0.0);
    for (point, &row) in points.rows().iter().enumerate() {
        let place =
            (Vec3::from(row).bits(), points.probe_axes().get(point).map(|axis| axis.bits()));
        let earlier = *first.entry(place).or_insert(point);
        if earlier == point {
            continue;
        }
        count += 1;
        for (a, b) in
            (0..width).filter_map(|at| values[earlier * width + at].zip(values[point * width + at]))
        {
            differences +=
                if has_phase { (a - b).norm_sqr() } else { (a.norm() - b.norm()).powi(2) };
            (readings, powers) = (readings + 1.0, powers + a.norm_sqr());
        }
    }
    let usual =
        values.iter().flatten().map(|value| value.norm_sqr()).sum::<f64>() / values.len() as f64;
    let gap = decibels((differences / powers.max(readings * usual)).sqrt());
    let are_few = 4 * count < points.rows().len();
    let is_serious = gap > if are_few { FEW } else { MOST };
    if are_few && !is_serious && !points.times().is_empty() {
        return None;
    }
    let suspects = listed(columns.unused.iter().map(|&index| &columns.set.arrays[index].name));
    let advice = match suspects.is_empty() {
        true => {
            "if they are at other frequencies or in other polarisations, save those apart".into()
        }
        false => format!(
            "if one of {suspects} is the frequency, say so with --columns frequency_ghz=NAME"
        ),
    };
    (differences > 0.0 && gap > MOST - 10.0).then(|| {
        (is_serious, format!("{count} points were read again, and differ by {gap:.0} dB; {advice}"))
    })
}

/// Lengths that were taken as metres, and are then far too long for a planar scan.
pub(super) fn metres(scan: &Scan, columns: &Columns, options: &Options) -> Option<String> {
    scan.points().plane_z().filter(|_| columns.places.is_unit_assumed)?;
    let (low, high) = Vec3::bounds(scan.points().positions());
    let area = (high.x - low.x) * (high.y - low.y);
    let step = (area / scan.points().rows().len() as f64).sqrt() / scan.frequency().wavelength();
    let cause = "the lengths have no unit, and as metres the points are many wavelengths apart";
    let doubt = (step > 5.0).then(|| options.needed_unit(cause).err());
    doubt.flatten().map(|error| error.to_string())
}
