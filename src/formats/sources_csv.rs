//! `sources.csv`: a row for each position, with the moments that stand there.

use std::path::Path;

use super::quantity::LengthUnit;
use super::scan_csv::columns::{self, Columns};
use super::scan_csv::{is_conjugated, preamble, stated_frequency};
use super::table::Table;
use super::text::{excerpt, parse_file, push_row};
use super::{Length, Output, Reader, parse_surface};
use crate::error::{ensure, input};
use crate::geometry::{CVec3, Coordinates, Shape, Surface, Vec3};
use crate::radiation::{Dipole, Frequency, Kind, Region, Sources};
use crate::{Error, Result};

const NAMES: [&str; 6] = ["jx", "jy", "jz", "mx", "my", "mz"];

fn is_header(names: &[super::table::Name]) -> bool {
    let is_moment = |word: &String| NAMES.iter().any(|known| word.starts_with(known));
    columns::is_header(names) && names.iter().any(|name| name.words.iter().any(is_moment))
}

pub(super) fn recognises(text: &str) -> bool {
    matches!(Table::find(text, None, is_header), Ok(Some(_)))
}

pub(super) fn read(text: &str, reader: &Reader) -> Result<Sources> {
    let not_sources = "this is not a table of sources, which has the columns x_m,y_m,z_m and Jx_re,Jx_im,... or Mx_re,Mx_im,...";
    let table = Table::find(text, None, is_header)?.ok_or_else(|| input!("{not_sources}"))?;
    let columns = Columns::new(&table.names, LengthUnit::METRE, |name| NAMES.contains(&name))
        .map_err(|error| table.error(error))?;
    ensure!(
        columns.coordinates == Coordinates::Cartesian
            && !columns.quantities.is_empty()
            && columns.frequency.is_none(),
        "{not_sources}"
    );
    for quantity in &columns.quantities {
        ensure!(
            quantity.has_phase().map_err(|error| table.error(error))?,
            "the moment {} has no phase",
            quantity.title()
        );
    }
    let frequency = reader
        .frequency_or(stated_frequency(&table)?, "add a line `# frequency = 10.3 GHz` or ")?;
    let conjugated = is_conjugated(&table)?;
    let mut dipoles = Vec::new();
    for (line, row) in table.numbers(&columns.all(), reader.decimal_comma)?.rows() {
        let on_line = |error| Error::on_line(line, error);
        let position = columns.point(row, frequency).map_err(on_line)?.into();
        let mut moments = [None; 2];
        for quantity in &columns.quantities {
            let index = NAMES.iter().position(|name| *name == quantity.name).unwrap_or(0);
            let value = quantity
                .value(row)
                .and_then(|value| value.ok_or_else(|| input!("{} is missing", quantity.title())))
                .map_err(on_line)?;
            *moments[index / 3].get_or_insert(CVec3::ZERO) +=
                Vec3::AXES[index % 3].phasor(if conjugated { value.conj() } else { value });
        }
        dipoles.extend(
            [Kind::Electric, Kind::Magnetic]
                .into_iter()
                .zip(moments)
                .filter_map(|(kind, moment)| Some(Dipole::new(position, kind, moment?))),
        );
    }
    let region = table.setting(&["valid_region"], |text| parse_region(text, frequency))?;
    Ok(Sources::new(frequency, dipoles)?.valid_in(region.unwrap_or_default()))
}

fn parse_region(text: &str, frequency: Frequency) -> Result<Region> {
    let height = |text: &str| text.parse::<Length>().map(|length| length.metres(frequency));
    let lower = text.to_lowercase();
    if let Some(surface) = lower.strip_prefix("outside") {
        return Ok(Region::Outside(parse_surface(surface, frequency)?));
    }
    match (lower.split_once('>'), lower.split_once('<')) {
        (Some((z, above)), _) if z.trim() == "z" => Ok(Region::Above(height(above)?)),
        (_, Some((z, below))) if z.trim() == "z" => Ok(Region::Below(height(below)?)),
        _ if lower == "everywhere" => Ok(Region::Everywhere),
        _ => Err(input!(
            "`{}` is not a region such as `z > 0 m` or `outside sphere:radius=1m`",
            excerpt(text)
        )),
    }
}

impl std::fmt::Display for Region {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Everywhere => write!(f, "everywhere"),
            Self::Above(z) => write!(f, "z > {z} m"),
            Self::Below(z) => write!(f, "z < {z} m"),
            // A table of sources must open without the mesh's file.
            Self::Outside(surface) if matches!(surface.shape, Shape::Mesh(_)) => {
                let size = surface.half_size() * 2.0;
                write!(
                    f,
                    "outside {}",
                    Surface::cuboid(size.x, size.y, size.z).at(surface.centre())
                )
            }
            Self::Outside(surface) => write!(f, "outside {surface}"),
        }
    }
}

impl Sources {
    /// Reads a `sources.csv`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        parse_file(path.as_ref(), |text| read(text, &Reader::new()))
    }

    /// Writes a `sources.csv`.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        Output::write_one(path.as_ref(), self.to_csv())
    }

    /// The content of a `sources.csv`.
    pub fn to_csv(&self) -> String {
        let has = [Kind::Electric, Kind::Magnetic]
            .map(|kind| self.dipoles().iter().any(|dipole| dipole.kind == kind));
        let mut text = preamble(Some(self.frequency()))
            + &format!("# valid_region = {}\nx_m,y_m,z_m", self.region());
        for (letter, _) in ['J', 'M'].into_iter().zip(has).filter(|(_, has)| *has) {
            text.extend(
                ['x', 'y', 'z'].map(|axis| format!(",{letter}{axis}_re,{letter}{axis}_im")),
            );
        }
        text.push('\n');
        for (position, j, m) in self.moments() {
            let moments = [j, m]
                .into_iter()
                .zip(has)
                .filter(|(_, has)| *has)
                .flat_map(|(moment, _)| moment.to_array());
            push_row(
                &mut text,
                ',',
                position
                    .to_array()
                    .into_iter()
                    .chain(moments.flat_map(|value| [value.re, value.im])),
            );
        }
        text
    }
}
