//! The scans, or only the points, of a table whose columns have their roles.

use super::columns::Columns;
use super::quantities::Form;
use super::suspicions;
use crate::error::{ensure, input};
use crate::formats::arrays::Arrays;
use crate::formats::name::listed;
use crate::formats::options::{Options, pick};
use crate::formats::scan_csv::{circular, recode};
use crate::geometry::{Coordinates, Vec3};
use crate::radiation::Frequency;
use crate::scan::{Along, Component, Points, Polarisation, Scan};
use crate::{Complex, Result};

/// A scan, or the phase of one whose magnitudes are elsewhere.
pub(in crate::formats) struct Piece {
    pub scan: Scan,
    pub is_phase_alone: bool,
    /// Whether the file named its components.
    pub is_named: bool,
}

fn component(name: &str) -> Option<Component> {
    circular(name).or_else(|| name.parse().ok())
}

fn columns(set: Arrays, options: &Options, has_values: bool) -> Result<Columns> {
    // A plain E or H is a component only beside its direction.
    let is_known =
        |name: &str, has_axis: bool| component(name).is_some() && (has_axis || name.len() > 1);
    Columns::new(set, options, &is_known, has_values)
}

/// The components, and what was assumed about them.
fn components(columns: &Columns, options: &Options) -> Result<(Vec<Component>, Option<String>)> {
    let coordinates = columns.places.coordinates;
    let named: Vec<Component> = columns
        .quantities
        .iter()
        .filter(|quantity| quantity.is_named)
        .filter_map(|quantity| component(&quantity.name))
        .collect();
    let usual: &[Along] = match coordinates {
        _ if columns.probe_axis.is_some() => &[Along::Probe],
        Coordinates::Cartesian => &[Along::X, Along::Y, Along::Z],
        Coordinates::Spherical => &[Along::R, Along::Theta, Along::Phi],
        Coordinates::Cylindrical => &[Along::Rho, Along::Phi, Along::Z],
        Coordinates::FarField => &[Along::Theta, Along::Phi],
    };
    let Some(field) = columns.quantities.first().filter(|_| named.is_empty()) else {
        let usual = || usual.iter().map(|&along| Component::electric(along)).collect();
        return Ok((if named.is_empty() { usual() } else { named }, None));
    };
    let varies = |wanted: &str| {
        columns
            .places
            .arrays()
            .any(|(key, index)| key == wanted && columns.set.arrays[index].constant().is_none())
    };
    let is_assumed = options.component.peek().is_none() && field.name != "h";
    Ok(match (is_assumed, columns.probe_axis, coordinates) {
        (true, Some(_), _) => (vec![Component::electric(Along::Probe)], None),
        (true, None, Coordinates::Cartesian) if varies("x") => (
            vec![Component::EX],
            Some("its one component was taken to be Ex; pass --component Ey if it is not".into()),
        ),
        _ => {
            let example = if coordinates == Coordinates::Cartesian { "Ey" } else { "Ephi" };
            (vec![options.needed_component("the file does not name its component", example)?], None)
        }
    })
}

fn points_of(
    columns: &Columns,
    components: &[Component],
    rows: &[usize],
    frequency: Frequency,
) -> Result<Points> {
    let cell = |index: usize, row: usize| columns.set.arrays[index].values[row];
    let axis = |at: [usize; 3], row: usize| {
        let axis = Some(Vec3::from(at.map(|index| cell(index, row))))
            .filter(|axis| axis.is_finite() && axis.norm() > 0.0);
        axis.ok_or_else(|| columns.set.error_at(row, "the direction px, py, pz is zero or missing"))
    };
    let axes =
        columns.probe_axis.into_iter().flat_map(|at| rows.iter().map(move |&row| axis(at, row)));
    let places = rows.iter().map(|&row| columns.point(row, frequency)).collect::<Result<_>>()?;
    let mut points = Points::with_probe_axes(
        columns.places.coordinates,
        places,
        components,
        axes.collect::<Result<_>>()?,
    )?;
    let hands = columns.quantities.iter().filter_map(|quantity| circular(&quantity.name)).count();
    ensure!(hands != 1, "circular components must come as the pair Erhc and Elhc");
    points.circular = hands == 2;
    match columns.time {
        Some((index, seconds)) => {
            points.timed(rows.iter().map(|&row| cell(index, row) * seconds).collect())
        }
        None => Ok(points),
    }
}

/// On a plane, a probe's co- and cross-polar channels are Ex and Ey, and not Ludwig's components about
/// the origin. Only a table that we wrote can hold those.
fn on_plane(points: &Points, is_ours: bool) -> Option<(Vec<Component>, bool, String)> {
    let planar = |component: &Component| match component.along {
        Along::Co => Component { along: Along::X, ..*component },
        Along::Cross => Component { along: Along::Y, ..*component },
        _ => *component,
    };
    let components: Vec<Component> = points.components().iter().map(planar).collect();
    if components == points.components() {
        return None;
    }
    let normal = points.plane_normal()?;
    Some(if is_ours || normal != Vec3::Z {
        let doubt = "Eco and Ecx were read as Ludwig's components about the origin; a probe's two channels on a plane need the names of their axes, as with --columns Ex=Eco,Ey=Ecx";
        (points.components().to_vec(), true, doubt.into())
    } else {
        let note = "on a plane, co- and cross-polar were taken along x and y; if co is along y, pass --columns Ey=Eco,Ex=Ecx";
        (components, false, note.into())
    })
}

/// The points of a table, whatever its values; of a sweep, those at `frequency`.
pub(in crate::formats) fn points(
    set: Arrays,
    options: &Options,
    frequency: Frequency,
) -> Result<Points> {
    let mut columns = columns(set, options, false)?;
    // Values that nobody names leave the components open, as a list of points does.
    columns.quantities.retain(|quantity| quantity.is_named || options.component.peek().is_some());
    let mut groups = columns.sweep()?;
    let rows = match groups.len() {
        0 | 1 => (0..columns.rows).collect(),
        _ => groups.swap_remove(pick(groups.iter().map(|group| group.0), frequency)?).1,
    };
    let points = points_of(&columns, &components(&columns, options)?.0, &rows, frequency)?;
    match on_plane(&points, columns.set.stated.is_ours()?) {
        Some((components, false, _)) => points.with_components(&components),
        _ => Ok(points),
    }
}

/// The one frequency that a table states, if it does.
pub(in crate::formats) fn frequency(set: Arrays, options: &Options) -> Option<Frequency> {
    set.stated.frequency().ok()?.or_else(|| {
        match columns(set, options, false).ok()?.sweep().ok()?[..] {
            [(only, _)] => Some(only),
            _ => None,
        }
    })
}

fn scan_of(
    columns: &Columns,
    points: Points,
    rows: &[usize],
    frequency: Frequency,
    is_conjugated: bool,
) -> Result<Scan> {
    let forms = columns.quantities.iter().map(|quantity| Ok(quantity.form()? != Form::Magnitude));
    let phases: Vec<bool> = forms.collect::<Result<_>>()?;
    ensure!(
        !(points.circular && phases.contains(&false)),
        "circular components are read only with their phase"
    );
    let mut values = Vec::with_capacity(rows.len() * phases.len());
    for &row in rows {
        for quantity in &columns.quantities {
            values.push(columns.value(quantity, row)?);
        }
    }
    // The hands are physical, so they are told apart in our own time convention.
    if is_conjugated {
        values.iter_mut().flatten().for_each(|value: &mut Complex| *value = value.conj());
    }
    recode(&points, &mut values, Polarisation::decode);
    let mut scan = Scan::with_gaps(frequency, points, values)?.with_phase_in(phases);
    let cells = |index: usize, is_valid: fn(f64) -> bool, fault: &str| {
        let cell = |&row: &usize| {
            Some(columns.set.arrays[index].values[row])
                .filter(|&cell| is_valid(cell))
                .ok_or_else(|| columns.set.error_at(row, fault))
        };
        rows.iter().map(cell).collect::<Result<Vec<f64>>>()
    };
    if let Some(index) = columns.weight {
        scan = scan.weighted(cells(
            index,
            |cell| (0.0..1e100).contains(&cell),
            "the weight is missing or negative",
        )?)?;
    }
    if let Some(index) = columns.phase_group {
        let groups = cells(
            index,
            |cell| cell.fract() == 0.0 && cell.abs() < 1e15,
            "the phase group is missing or not a whole number",
        )?;
        scan = scan.in_phase_groups(groups.into_iter().map(|group| group as i64).collect())?;
    }
    Ok(scan)
}

/// A scan for each frequency, lowest first.
pub(in crate::formats) fn scans(set: Arrays, options: &Options) -> Result<Vec<Piece>> {
    let columns = columns(set, options, true)?;
    let set = &columns.set;
    let forms =
        columns.quantities.iter().map(|quantity| quantity.form().map_err(|error| set.error(error)));
    let forms: Vec<Form> = forms.collect::<Result<_>>()?;
    let is_phase_alone = forms.contains(&Form::Phase);
    if let Some(at) = forms.iter().position(|form| is_phase_alone && *form != Form::Phase) {
        return Err(set.error(input!(
            "only {} has a magnitude; each component needs one, as _db or _mag",
            columns.quantities[at].title()
        )));
    }
    let mut doubts = suspicions::units(&columns, options)?;
    doubts.extend(suspicions::unused_phase(&columns));
    let mut groups = columns.sweep()?;
    if groups.is_empty() {
        groups.push((options.frequency_or(set.stated.frequency()?)?, (0..columns.rows).collect()));
    }
    let (components, assumed) = components(&columns, options)?;
    let unused = listed(columns.unused.iter().map(|&index| &set.arrays[index].name));
    let unused = (!unused.is_empty()).then(|| format!("the columns {unused} were not used"));
    let notes: Vec<String> = set.notes.iter().cloned().chain(assumed).chain(unused).collect();
    // The option and the file's own line say the same thing, and must not cancel.
    let has_phase = forms.iter().any(|form| *form != Form::Magnitude);
    let is_conjugated =
        set.stated.is_conjugated()? | (has_phase && options.conjugate.used().is_some());
    let piece = |(frequency, rows): (Frequency, Vec<usize>)| {
        let points = points_of(&columns, &components, &rows, frequency)?;
        let mut scan = scan_of(&columns, points, &rows, frequency, is_conjugated)?;
        notes.iter().for_each(|note| scan.remark(false, note));
        doubts
            .iter()
            .chain(&suspicions::metres(&scan, &columns, options))
            .for_each(|doubt| scan.remark(true, doubt));
        if let Some((components, is_doubt, remark)) = on_plane(scan.points(), set.stated.is_ours()?)
        {
            scan = if is_doubt { scan } else { scan.relabelled(&components)? };
            scan.remark(is_doubt, remark);
        }
        if let Some((is_doubt, remark)) = suspicions::repeats(&scan, &columns) {
            scan.remark(is_doubt, remark);
        }
        Ok(Piece { scan, is_phase_alone, is_named: columns.quantities[0].is_named })
    };
    groups.into_iter().map(piece).collect()
}
