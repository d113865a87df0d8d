//! Which arrays place a sample, and where that is.

use std::collections::BTreeMap;

use crate::Result;
use crate::error::{ensure, input};
use crate::formats::arrays::{Array, Arrays};
use crate::formats::name::listed;
use crate::formats::options::Options;
use crate::formats::quantity::{Length, LengthUnit, degrees_per, split};
use crate::formats::vocabulary::{is_angle, is_position};
use crate::geometry::{Coordinates, Vec3};
use crate::radiation::Frequency;

/// Each key, with its array and its unit.
pub(super) type Keys = BTreeMap<&'static str, (usize, String)>;

/// The systems, in the order in which they are tried.
const SYSTEMS: [(Coordinates, [&str; 3]); 6] = [
    (Coordinates::Cartesian, ["x", "y", "z"]),
    (Coordinates::Spherical, ["r", "theta", "phi"]),
    (Coordinates::Cylindrical, ["rho", "phi", "z"]),
    (Coordinates::Cylindrical, ["r", "phi", "z"]),
    (Coordinates::Spherical, ["r", "el", "phi"]),
    (Coordinates::Spherical, ["r", "el", "az"]),
];

#[derive(Clone, Copy)]
enum Coordinate {
    Length(usize, LengthUnit),
    /// The array, and the degrees in its unit.
    Angle(usize, f64),
    Given(Length),
}

pub(in crate::formats) struct Places {
    pub coordinates: Coordinates,
    keys: [&'static str; 3],
    each: [Coordinate; 3],
    /// Whether some length was taken to be in metres without a word from anyone.
    pub is_unit_assumed: bool,
}

/// The distance in a line such as `# z = 50 mm`. Other tools' titles use these keys for other things,
/// so only a length with its unit counts.
fn stated_distance(set: &Arrays) -> Option<Length> {
    let parse = |text: &str| {
        Ok(split(text).ok().filter(|parts| !parts.1.is_empty()).and_then(|_| text.parse().ok()))
    };
    set.stated.get(&["distance", "z", "r", "radius", "rho"], parse).ok()??
}

impl Places {
    pub(super) fn new(set: &mut Arrays, found: &Keys, options: &Options) -> Result<Self> {
        let has = |key: &str| found.contains_key(key);
        let has_lengths = found.keys().any(|key| is_position(key) && !is_angle(key));
        let lacking = |keys: &[&'static str; 3]| {
            keys.iter().copied().filter(|key| !has(key)).collect::<Vec<_>>()
        };
        let lacks_length = |(_, keys): &(_, [&'static str; 3])| match lacking(keys)[..] {
            [key] => !is_angle(key) && (has_lengths || key == "r"),
            _ => false,
        };
        let whole = SYSTEMS.into_iter().find(|(_, keys)| lacking(keys).is_empty());
        let (mut coordinates, keys) = whole.or_else(|| SYSTEMS.into_iter().find(lacks_length)).ok_or_else(|| {
            let first = set.arrays.first().map(|array| array.name.shown()).unwrap_or_default();
            let cause = match set.names().all(|name| name.text.parse::<usize>().is_ok()) {
                true => format!("the {} columns have no header", set.arrays.len()),
                false => format!("the position is not among {}", listed(set.names())),
            };
            input!(
                "{cause}; a position is x,y,z or r,theta,phi or rho,phi,z, or in the far field theta,phi or az,el. Name the columns with --columns, in a list such as x_mm,y_mm,Ex_db,Ex_deg or in pairs such as x_mm={first}. If there are only values, pass --grid too"
            )
        })?;
        let stated = set.stated.get(&["unit", "units", "length_unit"], |unit| {
            Ok(LengthUnit::parse(unit).ok().filter(|_| !unit.is_empty()))
        });
        let (stated, mut is_unit_assumed) = (stated.ok().flatten().flatten(), false);
        let mut each = [Coordinate::Given(Length::from_metres(1.0)); 3];
        for (coordinate, key) in each.iter_mut().zip(keys) {
            *coordinate = match found.get(key) {
                Some((index, unit)) if is_angle(key) => Coordinate::Angle(*index, degrees_per(unit)?),
                Some((index, unit)) if unit.is_empty() => {
                    let unit = options.unit.used().copied().or(stated);
                    is_unit_assumed |= unit.is_none();
                    Coordinate::Length(*index, unit.unwrap_or(LengthUnit::METRE))
                }
                Some((index, unit)) => Coordinate::Length(*index, LengthUnit::parse(unit)?),
                None if has_lengths => Coordinate::Given(match stated_distance(set).filter(|_| options.distance.peek().is_none()) {
                    Some(distance) => distance,
                    None => options.needed_distance(&format!("the file does not state the {key} of its points, counted from the antenna"))?,
                }),
                // A far field that we wrote stays one.
                None => match (!set.stated.is_ours()?).then(|| options.distance.used()).flatten() {
                    Some(&radius) => Coordinate::Given(radius),
                    None => {
                        coordinates = Coordinates::FarField;
                        continue;
                    }
                },
            };
        }
        if keys[2] == "az" {
            set.notes.push("azimuth and elevation were taken about a boresight along z, with u = sin az cos el and v = sin el; if the azimuth turns about z, pass --columns phi=az".into());
        }
        let mut places = Self { coordinates, keys, each, is_unit_assumed };
        places.move_from_zero(&set.arrays, options);
        Ok(places)
    }

    /// A scanner counts from its own plane, so a length that is zero throughout is not the distance.
    fn move_from_zero(&mut self, arrays: &[Array], options: &Options) {
        let is_zero = |coordinate: &Coordinate| matches!(*coordinate, Coordinate::Length(index, _) if arrays[index].constant() == Some(0.0));
        let is_complete =
            !self.each.iter().any(|coordinate| matches!(coordinate, Coordinate::Given(_)));
        if let Some(at) = self.each.iter().rposition(is_zero).filter(|_| is_complete)
            && let Some(&distance) = options.distance.used()
        {
            self.each[at] = Coordinate::Given(distance);
        }
    }

    /// Each key that was read from an array, with that array.
    pub fn arrays(&self) -> impl Iterator<Item = (&'static str, usize)> {
        self.keys.into_iter().zip(self.each).filter_map(|(key, coordinate)| match coordinate {
            Coordinate::Length(index, _) | Coordinate::Angle(index, _) => Some((key, index)),
            Coordinate::Given(_) => None,
        })
    }

    /// A row's coordinates, in metres and degrees.
    pub fn point(&self, arrays: &[Array], row: usize, frequency: Frequency) -> Result<[f64; 3]> {
        let [a, b, c] = self.each.map(|coordinate| match coordinate {
            Coordinate::Length(index, unit) => unit.metres(arrays[index].values[row], frequency),
            Coordinate::Angle(index, degrees) => arrays[index].values[row] * degrees,
            Coordinate::Given(length) => length.metres(frequency),
        });
        ensure!(
            [a, b, c].iter().all(|value| value.is_finite()),
            "a coordinate is missing or infinite; mend or delete the row"
        );
        ensure!(a >= 0.0 || self.coordinates == Coordinates::Cartesian, "a radius is negative");
        Ok(match self.keys {
            [_, "el", "phi"] => [a, 90.0 - b, c],
            [_, "el", _] => {
                let ((sin_el, cos_el), (sin_az, cos_az)) =
                    (b.to_radians().sin_cos(), c.to_radians().sin_cos());
                let (theta, phi) = Vec3::new(sin_az * cos_el, sin_el, cos_az * cos_el).angles();
                [a, theta.to_degrees(), phi.to_degrees()]
            }
            _ => [a, b, c],
        })
    }
}
