//! What the columns of a table mean.

use std::collections::BTreeMap;

use crate::error::{ensure, input};
use crate::formats::quantity::{LengthUnit, degrees_per, hertz_per, seconds_per};
use crate::formats::table::Name;
use crate::formats::text::excerpt;
use crate::geometry::Coordinates;
use crate::numeric::from_decibels;
use crate::radiation::Frequency;
use crate::{Complex, Result};

const POSITIONS: [&str; 7] = ["x", "y", "z", "r", "rho", "theta", "phi"];
const SYSTEMS: [(Coordinates, &[&str]); 4] = [
    (Coordinates::Cartesian, &["x", "y", "z"]),
    (Coordinates::Spherical, &["r", "theta", "phi"]),
    (Coordinates::Cylindrical, &["rho", "phi", "z"]),
    (Coordinates::FarField, &["theta", "phi"]),
];

#[derive(Clone, Copy)]
enum Unit {
    Length(LengthUnit),
    /// Degrees in one.
    Angle(f64),
}

/// The part of a complex value that a column holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Re,
    Im,
    Magnitude,
    Decibels,
    Degrees,
    Radians,
    /// A component's name alone, as in a list of points.
    Unstated,
}

/// The columns of one complex quantity, such as `Ex_db` and `Ex_deg`.
pub(in crate::formats) struct Quantity {
    pub name: String,
    parts: BTreeMap<Part, usize>,
}

/// The roles of a table's columns.
pub(in crate::formats) struct Columns {
    pub coordinates: Coordinates,
    position: Vec<(usize, Unit)>,
    /// The column, and hertz in its unit.
    pub frequency: Option<(usize, f64)>,
    pub weight: Option<usize>,
    pub phase_group: Option<usize>,
    /// The column, and seconds in its unit.
    pub time: Option<(usize, f64)>,
    pub probe_axis: Option<[usize; 3]>,
    pub quantities: Vec<Quantity>,
    pub ignored: Vec<String>,
}

/// Whether these names include two of a position, and so are a header.
pub(in crate::formats) fn is_header(names: &[Name]) -> bool {
    let positional = |name: &&Name| {
        name.words.len() <= 2
            && position_of(name).is_some_and(|(key, unit)| {
                unit_of(key, &unit, LengthUnit::METRE).is_ok() || name.words.len() == 2
            })
    };
    let with_numbers = names
        .iter()
        .any(|name| name.text.contains('=') || crate::formats::text::number(&name.text).is_some());
    let count = names.iter().filter(positional).count();
    // A title such as "Scan over x and y" has more plain words than columns.
    let plain =
        names.iter().filter(|name| name.words.len() == 1 && position_of(name).is_none()).count();
    let with_field = names
        .iter()
        .any(|name| split_quantity(name).is_some_and(|(_, part)| part != Part::Unstated));
    count >= 2
        && !with_numbers
        && (with_field
            || plain <= count.min(4)
                && (count >= 3 || names.iter().all(|name| name.words.len() <= 2) && plain <= 2))
}

fn position_of(name: &Name) -> Option<(&'static str, String)> {
    let (first, unit) = name.words.split_first()?;
    let (first, unit) = first
        .split_once('/')
        .map_or((first.as_str(), unit.concat()), |(first, unit)| (first, unit.to_owned()));
    Some((
        POSITIONS.into_iter().find(|key| *key == first)?,
        unit.trim_start_matches('/').to_owned(),
    ))
}

fn unit_of(key: &str, unit: &str, default: LengthUnit) -> Result<Unit> {
    Ok(match key {
        "theta" | "phi" => Unit::Angle(degrees_per(unit)?),
        _ => Unit::Length(if unit.is_empty() { default } else { LengthUnit::parse(unit)? }),
    })
}

/// The name of a quantity and its part, from `Ex_re`, `Re(Ex)`, `ExRe [V/m]` and the like.
fn split_quantity(name: &Name) -> Option<(String, Part)> {
    let part_of = |word: &str| match word {
        "re" | "real" => Some(Part::Re),
        "im" | "imag" | "imaginary" => Some(Part::Im),
        "mag" | "magnitude" | "abs" | "amp" | "amplitude" => Some(Part::Magnitude),
        "db" | "dbm" | "dbv/m" | "dba/m" | "dbv" => Some(Part::Decibels),
        "deg" | "degrees" | "°" | "phase" | "arg" => Some(Part::Degrees),
        "rad" | "radians" => Some(Part::Radians),
        _ => None,
    };
    let (mut part, mut stem) = (None, String::new());
    for word in name.words.iter().filter(|word| !["v/m", "a/m", "v"].contains(&word.as_str())) {
        match (part, part_of(word)) {
            // A unit refines a part: `Ex_amp (dB)`, `Ex_phase (rad)`.
            (None, Some(found))
            | (Some(Part::Magnitude), Some(found @ Part::Decibels))
            | (Some(Part::Degrees), Some(found @ (Part::Degrees | Part::Radians))) => {
                part = Some(found)
            }
            _ => stem.push_str(word),
        }
    }
    let joined = [("re", Part::Re), ("im", Part::Im)].into_iter().find_map(|(end, part)| {
        Some((stem.strip_suffix(end).filter(|s| s.len() > 1)?.to_owned(), part))
    });
    part.map(|part| (stem.clone(), part))
        .or(joined)
        .or_else(|| (!stem.is_empty()).then_some((stem, Part::Unstated)))
}

impl Columns {
    /// `is_quantity` says which names, in lower case, are complex quantities of this kind of file.
    pub fn new(
        names: &[Name],
        default_unit: LengthUnit,
        is_quantity: impl Fn(&str) -> bool,
    ) -> Result<Self> {
        let (mut plain, mut quantities, mut ignored) =
            (BTreeMap::new(), Vec::<Quantity>::new(), Vec::new());
        let time =
            names.iter().enumerate().find_map(|(column, name)| match name.words.split_first()? {
                (first, []) if first == "time" => Some((column, 1.0)),
                (first, unit) if first == "time" => Some((column, seconds_per(&unit.concat())?)),
                _ => None,
            });
        let phase_group = names.iter().position(|name| name.words.concat() == "phasegroup");
        let is_other = |(column, name): &(usize, &Name)| {
            !name.words.is_empty()
                && time.is_none_or(|time| time.0 != *column)
                && phase_group != Some(*column)
        };
        for (column, name) in names.iter().enumerate().filter(is_other) {
            let shown = excerpt(&name.text);
            let keyed = ["frequency", "freq", "weight", "px", "py", "pz"]
                .into_iter()
                .find(|key| *key == name.words[0]);
            let keyed = keyed.map(|key| {
                (if key == "freq" { "frequency" } else { key }, name.words[1..].concat())
            });
            let earlier = match (position_of(name).or(keyed), split_quantity(name)) {
                (Some((key, unit)), _) => {
                    plain.insert(key, (column, unit)).map(|earlier| earlier.0)
                }
                (_, Some((stem, part))) if is_quantity(&stem) => {
                    if !quantities.iter().any(|quantity| quantity.name == stem) {
                        quantities.push(Quantity { name: stem.clone(), parts: BTreeMap::new() });
                    }
                    quantities
                        .iter_mut()
                        .find(|quantity| quantity.name == stem)
                        .and_then(|quantity| quantity.parts.insert(part, column))
                }
                (_, split) => {
                    // Dropping a misspelt field column would be a silent misread.
                    let suspect = is_quantity(&name.words[0])
                        || split.is_some_and(|(stem, part)| {
                            matches!(part, Part::Re | Part::Im)
                                || part != Part::Unstated
                                    && stem.starts_with(['e', 'h'])
                                    && stem.len() < 8
                        });
                    ensure!(
                        !suspect,
                        "the column `{shown}` is not understood; field columns look like Ex_re and Ex_im, or Ex_db and Ex_deg"
                    );
                    ignored.push(shown.to_string());
                    None
                }
            };
            ensure!(earlier.is_none(), "the column `{shown}` is there twice");
        }

        let has = |key: &&str| plain.contains_key(key);
        let lengths = ["x", "y", "z", "r", "rho"].iter().any(has);
        let system = SYSTEMS.into_iter().find(|(system, keys)| {
            keys.iter().all(has) && (*system != Coordinates::FarField || !lengths)
        });
        let (coordinates, keys) = system.ok_or_else(|| input!("the position is incomplete; it needs the columns x,y,z or r,theta,phi or rho,phi,z, or theta,phi for a far field. Add what is missing, or rename the columns with --columns"))?;
        ignored.extend(
            POSITIONS
                .iter()
                .filter(|key| has(key) && !keys.contains(key))
                .map(|key| key.to_string()),
        );
        let position = keys
            .iter()
            .map(|key| Ok((plain[key].0, unit_of(key, &plain[key].1, default_unit)?)))
            .collect::<Result<_>>()?;
        let column = |key: &str| plain.get(key).map(|found| found.0);
        let probe_axis = match ["px", "py", "pz"].map(column) {
            [Some(x), Some(y), Some(z)] => Some([x, y, z]),
            [None, None, None] => None,
            _ => return Err(input!("a probe direction needs all of px, py and pz")),
        };
        let frequency = plain
            .get("frequency")
            .map(|(column, unit)| hertz_per(unit).map(|hertz| (*column, hertz)))
            .transpose()?;
        Ok(Self {
            coordinates,
            position,
            frequency,
            weight: column("weight"),
            phase_group,
            time,
            probe_axis,
            quantities,
            ignored,
        })
    }

    /// The columns that place a sample.
    pub fn of_points(&self) -> Vec<usize> {
        let position = self.position.iter().map(|(column, _)| *column);
        position
            .chain(self.frequency.map(|(column, _)| column))
            .chain(self.probe_axis.into_iter().flatten())
            .collect()
    }

    /// All the columns that have a role.
    pub fn all(&self) -> Vec<usize> {
        let values = self.quantities.iter().flat_map(|quantity| quantity.parts.values().copied());
        self.of_points()
            .into_iter()
            .chain(self.weight)
            .chain(self.phase_group)
            .chain(values)
            .collect()
    }

    /// A row's coordinates, in metres and degrees.
    pub fn point(&self, row: &[f64], frequency: Frequency) -> Result<[f64; 3]> {
        let mut point = [1.0; 3];
        for (coordinate, &(column, unit)) in
            point[3 - self.position.len()..].iter_mut().zip(&self.position)
        {
            ensure!(row[column].is_finite(), "a coordinate is missing or infinite");
            *coordinate = match unit {
                Unit::Length(unit) => unit.metres(row[column], frequency),
                Unit::Angle(degrees) => row[column] * degrees,
            };
        }
        ensure!(
            point[0] >= 0.0 || self.coordinates == Coordinates::Cartesian,
            "a radius is negative"
        );
        Ok(point)
    }
}

impl Quantity {
    /// Whether its columns give a phase, once they are known to make sense together.
    pub fn has_phase(&self) -> Result<bool> {
        let has = |part| self.parts.contains_key(&part);
        let (size, angle) =
            (has(Part::Magnitude) || has(Part::Decibels), has(Part::Degrees) || has(Part::Radians));
        ensure!(
            has(Part::Re) == has(Part::Im) && (has(Part::Re) || size),
            "the columns of {} are incomplete; it needs _re and _im, or _db or _mag with or without _deg",
            self.title()
        );
        Ok(has(Part::Re) || angle)
    }

    /// The column of its phase, if that is read in degrees.
    pub fn degrees_column(&self) -> Option<usize> {
        self.parts.get(&Part::Degrees).copied()
    }

    /// The name with its capital.
    pub fn title(&self) -> String {
        self.name
            .chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(self.name.chars().skip(1))
            .collect()
    }

    /// Its value in a row, or `None` if a cell is empty.
    pub fn value(&self, row: &[f64]) -> Result<Option<Complex>> {
        let cell = |part| self.parts.get(&part).map(|&column| row[column]);
        let value = match (cell(Part::Re), cell(Part::Im)) {
            (Some(re), Some(im)) => Complex::new(re, im),
            _ => {
                let size = cell(Part::Magnitude)
                    .or(cell(Part::Decibels).map(from_decibels))
                    .unwrap_or(f64::NAN);
                ensure!(
                    size >= 0.0 || size.is_nan(),
                    "the magnitude of {0} is negative; if it is in decibels, name the column {0}_db",
                    self.title()
                );
                let angle =
                    cell(Part::Degrees).map(f64::to_radians).or(cell(Part::Radians)).unwrap_or(0.0);
                ensure!(
                    !size.is_infinite() && !angle.is_infinite(),
                    "{} is infinite",
                    self.title()
                );
                Complex::from_polar(size, angle)
            }
        };
        ensure!(
            !(value.re.abs() >= 1e100 || value.im.abs() >= 1e100),
            "{} is infinite or absurdly large",
            self.title()
        );
        Ok((!value.is_nan()).then_some(value))
    }
}
