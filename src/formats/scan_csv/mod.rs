//! The scan table: a row for each point, with a header that names the columns.

pub(super) mod columns;

use std::collections::BTreeMap;
use std::fmt::Write;

use rayon::prelude::*;

use self::columns::Columns;
use super::quantity::LengthUnit;
use super::table::{Numbers, Table};
use super::text::{excerpt, push_row};
use super::{FORMAT_VERSION, Reader};
use crate::error::{ensure, input};
use crate::geometry::{Coordinates, Vec3};
use crate::numeric::range;
use crate::radiation::Frequency;
use crate::scan::{Along, Component, Points, Polarisation, Scan};
use crate::{Complex, Error, Result};

type Row<'a> = (usize, &'a [f64]);

/// The circular components stand in the places of the Ludwig components that they are held as.
const CIRCULAR: [(&str, Along); 2] = [("Erhc", Along::Co), ("Elhc", Along::Cross)];

fn circular(name: &str) -> Option<Component> {
    CIRCULAR
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name))
        .map(|&(_, along)| Component::electric(along))
}

fn component(name: &str) -> Result<Component> {
    circular(name).map_or_else(|| name.parse(), Ok)
}

fn open<'a>(text: &'a str, reader: &Reader) -> Result<(Table<'a>, Columns)> {
    let table = Table::find(text, reader.columns.as_deref(), columns::is_header)?.ok_or_else(|| {
        input!("no header such as `x_mm,y_mm,z_mm,Ex_re,Ex_im` was found; add one, or name the columns with --columns")
    })?;
    // Other tools' titles use these keys for other things, so only a unit of length counts.
    let stated = table.setting(&["unit", "units", "length_unit"], |unit| {
        Ok(LengthUnit::parse(unit).ok().filter(|_| !unit.is_empty()))
    });
    let unit = reader.unit.or(stated.ok().flatten().flatten()).unwrap_or(LengthUnit::METRE);
    let columns = Columns::new(&table.names, unit, |name| component(name).is_ok());
    let columns = columns.map_err(|error| table.error(error))?;
    Ok((table, columns))
}

pub(super) fn stated_frequency(table: &Table<'_>) -> Result<Option<Frequency>> {
    table.setting(&["frequency", "freq"], str::parse)
}

/// The frequency in the lines above a table's header.
pub(super) fn frequency(text: &str, reader: &Reader) -> Option<Frequency> {
    stated_frequency(&open(text, reader).ok()?.0).ok()?
}

/// Whether the table says that it is in the e^{−iωt} convention.
pub(super) fn is_conjugated(table: &Table<'_>) -> Result<bool> {
    let parse = |text: &str| {
        let plain: String = text
            .to_lowercase()
            .replace('\u{2212}', "-")
            .replace('j', "i")
            .replace("omega", "w")
            .replace('ω', "w")
            .chars()
            .filter(|c| "-iwt".contains(*c))
            .collect();
        ensure!(
            plain == "-iwt" || plain == "iwt",
            "`{}` is not a time convention; use exp(-iwt) or exp(+jwt)",
            excerpt(text)
        );
        Ok(plain == "-iwt")
    };
    Ok(table.setting(&["time_convention"], parse)? == Some(true))
}

/// The rows at each frequency of a frequency column, lowest first.
fn sweep(
    numbers: &Numbers,
    (column, hertz): (usize, f64),
) -> Result<Vec<(Frequency, Vec<Row<'_>>)>> {
    let mut groups: BTreeMap<u64, Vec<Row<'_>>> = BTreeMap::new();
    for (line, row) in numbers.rows() {
        let frequency = Frequency::from_hz(row[column] * hertz)
            .validated()
            .map_err(|error| Error::on_line(line, error))?;
        groups.entry(frequency.hz().to_bits()).or_default().push((line, row));
    }
    Ok(groups
        .into_iter()
        .map(|(bits, rows)| (Frequency::from_hz(f64::from_bits(bits)), rows))
        .collect())
}

/// Reads the `wanted` columns, and the time too if every row has it as a number. A clock's text or a
/// gap there must not stop the file from being read.
fn numbers(
    table: &Table<'_>,
    columns: &mut Columns,
    wanted: Vec<usize>,
    reader: &Reader,
) -> Result<Numbers> {
    if let Some((column, _)) = columns.time {
        let timed = table.numbers(&[&wanted[..], &[column]].concat(), reader.decimal_comma);
        if let Some(numbers) =
            timed.ok().filter(|numbers| numbers.rows().all(|(_, row)| row[column].abs() < 1e90))
        {
            return Ok(numbers);
        }
        columns.time = None;
        columns
            .ignored
            .push(format!("{} (not a number in every row)", excerpt(&table.names[column].text)));
    }
    table.numbers(&wanted, reader.decimal_comma)
}

fn points(columns: &Columns, rows: &[Row<'_>], frequency: Frequency) -> Result<Points> {
    let mut components: Vec<Component> = columns
        .quantities
        .iter()
        .map(|quantity| component(&quantity.name))
        .collect::<Result<_>>()?;
    if components.is_empty() {
        let along: &[Along] = match columns.coordinates {
            _ if columns.probe_axis.is_some() => &[Along::Probe],
            Coordinates::Cartesian => &[Along::X, Along::Y, Along::Z],
            Coordinates::Spherical => &[Along::R, Along::Theta, Along::Phi],
            Coordinates::Cylindrical => &[Along::Rho, Along::Phi, Along::Z],
            Coordinates::FarField => &[Along::Theta, Along::Phi],
        };
        components = along.iter().map(|&along| Component::electric(along)).collect();
    }
    let point = |&(line, row): &Row<'_>| {
        columns.point(row, frequency).map_err(|error| Error::on_line(line, error))
    };
    let axis = |at: [usize; 3], &(line, row): &Row<'_>| {
        let axis = Vec3::from(at.map(|column| row[column]));
        if axis.is_finite() && axis.norm() > 0.0 {
            Ok(axis)
        } else {
            Err(Error::on_line(line, "the direction px, py, pz is zero or missing"))
        }
    };
    let axes = columns
        .probe_axis
        .into_iter()
        .flat_map(|at| rows.iter().map(move |row| axis(at, row)))
        .collect::<Result<_>>()?;
    let mut points = Points::with_probe_axes(
        columns.coordinates,
        rows.iter().map(point).collect::<Result<_>>()?,
        &components,
        axes,
    )?;
    let hands = columns.quantities.iter().filter_map(|quantity| circular(&quantity.name)).count();
    ensure!(hands != 1, "circular components must come as the pair Erhc and Elhc");
    points.circular = hands == 2;
    match columns.time {
        Some((column, seconds)) => {
            points.timed(rows.iter().map(|(_, row)| row[column] * seconds).collect())
        }
        None => Ok(points),
    }
}

/// Changes the circular pair of each point, if there is one, between its two forms.
fn recode(
    points: &Points,
    values: &mut [Option<Complex>],
    change: fn(Polarisation, [Complex; 2], f64) -> [Complex; 2],
) {
    let Some([first, second]) = points.places_of(Polarisation::Ludwig3).filter(|_| points.circular)
    else {
        return;
    };
    for values in values.chunks_mut(points.components().len()) {
        let pair = values[first]
            .zip(values[second])
            .map(|pair| change(Polarisation::Circular, pair.into(), 0.0));
        [values[first], values[second]] = [0, 1].map(|index| pair.map(|pair| pair[index]));
    }
}

/// The points of a table, whatever its values; of a sweep, those at `frequency`.
pub(super) fn read_points(text: &str, reader: &Reader, frequency: Frequency) -> Result<Points> {
    let (table, mut columns) = open(text, reader)?;
    let wanted = columns.of_points();
    let numbers = numbers(&table, &mut columns, wanted, reader)?;
    let mut groups =
        columns.frequency.map(|column| sweep(&numbers, column)).transpose()?.unwrap_or_default();
    let rows = if groups.len() > 1 {
        groups.swap_remove(super::reader::pick(groups.iter().map(|g| g.0), frequency)?).1
    } else {
        numbers.rows().collect()
    };
    points(&columns, &rows, frequency)
}

pub(super) fn read(text: &str, reader: &Reader) -> Result<Vec<Scan>> {
    let (table, mut columns) = open(text, reader)?;
    if columns.quantities.is_empty() {
        return Err(table.error("there are no field columns such as Ex_re and Ex_im, or Ex_db; rename them, or name them with --columns"));
    }
    let phases: Vec<bool> = columns
        .quantities
        .iter()
        .map(|quantity| quantity.has_phase().map_err(|error| table.error(error)))
        .collect::<Result<_>>()?;
    if let Some(column) = columns.phase_group.take_if(|_| !phases.contains(&true)) {
        columns.ignored.push(format!("{} (there is no phase)", excerpt(&table.names[column].text)));
    }
    let wanted = columns.all();
    let numbers = numbers(&table, &mut columns, wanted, reader)?;
    for column in columns.quantities.iter().filter_map(columns::Quantity::degrees_column) {
        let (name, (low, high)) =
            (&table.names[column].text, range(numbers.rows().map(|(_, row)| row[column])));
        let stated = name.to_lowercase().contains("deg") || name.contains('°');
        if !stated && high - low > 3.0 && high.max(-low) < 6.3 {
            return Err(table.error(format!(
                "`{}` stays within a turn in radians; end its name in _rad or _deg",
                excerpt(name)
            )));
        }
    }
    let groups = match columns.frequency {
        Some(column) => sweep(&numbers, column)?,
        None => vec![(
            reader.frequency_or(
                stated_frequency(&table)?,
                "add a line `# frequency = 10.3 GHz` or ",
            )?,
            numbers.rows().collect(),
        )],
    };
    let conjugated = is_conjugated(&table)?;
    let mut notes = Vec::new();
    if !columns.ignored.is_empty() {
        notes.push(format!("the columns {} were not used", columns.ignored.join(", ")));
    }
    let scan = |(frequency, rows): (Frequency, Vec<Row<'_>>)| {
        let mut values = Vec::with_capacity(rows.len() * phases.len());
        for &(line, row) in &rows {
            for quantity in &columns.quantities {
                values.push(quantity.value(row).map_err(|error| Error::on_line(line, error))?);
            }
        }
        let points = points(&columns, &rows, frequency)?;
        ensure!(
            !(points.circular && phases.contains(&false)),
            "circular components are read only with their phase"
        );
        // The hands are physical, so they are told apart in our own time convention.
        let decode = if conjugated || reader.conjugate {
            |basis: Polarisation, pair: [Complex; 2], phi| {
                basis.decode(pair.map(|c| c.conj()), phi).map(|c| c.conj())
            }
        } else {
            Polarisation::decode
        };
        recode(&points, &mut values, decode);
        let mut scan = Scan::with_gaps(frequency, points, values)?.with_phase_in(phases.clone());
        if let Some(column) = columns.weight {
            let weight = |&(line, row): &Row<'_>| {
                if (0.0..1e100).contains(&row[column]) {
                    Ok(row[column])
                } else {
                    Err(Error::on_line(line, "the weight is missing or negative"))
                }
            };
            scan = scan.weighted(rows.iter().map(weight).collect::<Result<_>>()?)?;
        }
        if let Some(column) = columns.phase_group {
            let group = |&(line, row): &Row<'_>| {
                let is_whole = row[column].fract() == 0.0 && row[column].abs() < 1e15;
                is_whole.then_some(row[column] as i64).ok_or_else(|| {
                    Error::on_line(line, "the phase group is missing or not a whole number")
                })
            };
            scan = scan.in_phase_groups(rows.iter().map(group).collect::<Result<_>>()?)?;
        }
        scan.notes.clone_from(&notes);
        // The option and the file's own line say the same thing, and must not cancel.
        Ok(if conjugated && !reader.conjugate { scan.conjugated() } else { scan })
    };
    groups.into_iter().map(scan).collect()
}

/// The lines that every table of ours starts with.
pub(super) fn preamble(frequency: Option<Frequency>) -> String {
    let frequency = frequency.map(|frequency| format!("# frequency = {} Hz\n", frequency.hz()));
    format!("# format_version = {FORMAT_VERSION}\n{}", frequency.unwrap_or_default())
}

/// The names of the columns that place a point.
pub(super) fn point_columns(points: &Points) -> String {
    let position = match points.coordinates() {
        Coordinates::Cartesian => "x_m,y_m,z_m",
        Coordinates::Spherical => "r_m,theta_deg,phi_deg",
        Coordinates::Cylindrical => "rho_m,phi_deg,z_m",
        Coordinates::FarField => "theta_deg,phi_deg",
    };
    format!("{position}{}", if points.probe_axes().is_empty() { "" } else { ",px,py,pz" })
}

pub(super) fn point_cells(points: &Points, index: usize) -> impl Iterator<Item = f64> {
    let position = points.rows()[index].into_iter().skip(usize::from(points.is_far_field()));
    position.chain(points.probe_axes().get(index).into_iter().flat_map(|axis| axis.to_array()))
}

pub(super) fn component_names(points: &Points) -> impl Iterator<Item = String> {
    points.components().iter().map(|component| {
        let hand = CIRCULAR
            .iter()
            .find(|(_, along)| points.circular && Component::electric(*along) == *component);
        hand.map_or(component.to_string(), |(name, _)| (*name).to_owned())
    })
}

fn time_column(points: &Points) -> &str {
    if points.times().is_empty() { "" } else { ",time_s" }
}

fn header(scan: &Scan) -> String {
    let mut header = point_columns(scan.points());
    for (component, &phased) in component_names(scan.points()).zip(scan.phased()) {
        let _ = if phased {
            write!(header, ",{component}_re,{component}_im")
        } else {
            write!(header, ",{component}_mag")
        };
    }
    header += if scan.weights().is_empty() { "" } else { ",weight" };
    header += time_column(scan.points());
    header + if scan.phase_groups().is_empty() { "\n" } else { ",phase_group\n" }
}

/// The rows of a scan, each starting with `first` if that is given.
fn rows(scan: &Scan, first: Option<f64>) -> String {
    const BLOCK: usize = 2048;
    let per_point = scan.points().components().len();
    let block = |(block, values): (usize, &[Option<Complex>])| {
        let (mut text, mut values) = (String::with_capacity(values.len() * 64), values.to_vec());
        recode(scan.points(), &mut values, Polarisation::encode);
        for (index, values) in (block * BLOCK..).zip(values.chunks(per_point)) {
            let parts = values.iter().zip(scan.phased()).flat_map(|(v, &phased)| {
                [v.map(|v| v.re), v.map(|v| v.im)].into_iter().take(1 + usize::from(phased))
            });
            let place = first.into_iter().chain(point_cells(scan.points(), index)).map(Some);
            push_row(
                &mut text,
                ',',
                place
                    .chain(parts)
                    .chain(
                        [scan.weights(), scan.points().times()]
                            .iter()
                            .filter_map(|column| column.get(index))
                            .map(|cell| Some(*cell)),
                    )
                    .chain(scan.phase_groups().get(index).map(|&group| Some(group as f64))),
            );
        }
        text
    };
    scan.values().par_chunks(BLOCK * per_point).enumerate().map(block).collect::<Vec<_>>().concat()
}

/// One table for all frequencies.
pub(super) fn write_sweep(scans: &[Scan]) -> Result<String> {
    let [first, _, ..] = scans else { return Ok(scans.iter().map(Scan::to_csv).collect()) };
    ensure!(
        scans.iter().all(|scan| header(scan) == header(first)),
        "the sets of data differ in their coordinates or components; pick one with --frequency or --block"
    );
    let rows: String = scans.iter().map(|scan| rows(scan, Some(scan.frequency().hz()))).collect();
    Ok(preamble(None) + "frequency_hz," + &header(first) + &rows)
}

impl Scan {
    /// The scan as a table that [`Scan::read`] gives back exactly.
    pub fn to_csv(&self) -> String {
        preamble(Some(self.frequency())) + &header(self) + &rows(self, None)
    }
}

impl Points {
    /// The coordinates as a table.
    pub fn to_csv(&self, frequency: Frequency) -> String {
        let mut text = preamble(Some(frequency)) + &point_columns(self) + time_column(self) + "\n";
        (0..self.rows().len()).for_each(|index| {
            push_row(
                &mut text,
                ',',
                point_cells(self, index).chain(self.times().get(index).copied()),
            )
        });
        text
    }
}
