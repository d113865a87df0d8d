//! `sources.csv`: a row for each position, with the moments that stand there.

use std::path::Path;

use super::arrays::Arrays;
use super::format_version;
use super::ground::parse_ground;
use super::meaning::{Columns, Form};
use super::name::Name;
use super::options::Options;
use super::output::Output;
use super::quantity::Length;
use super::surface::parse_surface;
use super::text::{excerpt, number, push_row, table};
use super::vocabulary;
use crate::Result;
use crate::error::{ensure, input};
use crate::geometry::{CVec3, Coordinates, Shape, Surface, Vec3};
use crate::radiation::{Dipole, Frequency, Kind, Region, Sources};

const NAMES: [&str; 6] = ["jx", "jy", "jz", "mx", "my", "mz"];
pub(super) const NOT_SOURCES: &str = "this is not a table of sources, which has the columns x_m,y_m,z_m and Jx_re,Jx_im,... or Mx_re,Mx_im,...";

pub(super) fn is_header(names: &[Name]) -> bool {
    let is_moment = |word: &String| NAMES.iter().any(|known| word.starts_with(known));
    names.iter().any(|name| name.words.iter().any(is_moment)) && vocabulary::is_header(names)
}

pub(super) fn read(set: Arrays, options: &Options) -> Result<Sources> {
    // The other options are meant for the scans that are read with it.
    let columns = Columns::new(set, &Options::default(), &|name, _| NAMES.contains(&name), true)?;
    let set = &columns.set;
    ensure!(
        columns.places.coordinates == Coordinates::Cartesian
            && columns.quantities[0].is_named
            && columns.frequency.is_none(),
        "{NOT_SOURCES}"
    );
    for quantity in &columns.quantities {
        let form = quantity.form().map_err(|error| set.error(error))?;
        ensure!(
            form == Form::Complex,
            "the moment {} needs both its size and its phase",
            quantity.title()
        );
    }
    let frequency = options.frequency_or(set.stated.frequency()?)?;
    let conjugated = set.stated.is_conjugated()?;
    let mut dipoles = Vec::new();
    for row in 0..columns.rows {
        let position = columns.point(row, frequency)?.into();
        let mut moments = [None; 2];
        for quantity in &columns.quantities {
            let index = NAMES.iter().position(|name| *name == quantity.name).unwrap_or(0);
            let missing = || set.error_at(row, format!("{} is missing", quantity.title()));
            let value = columns.value(quantity, row)?.ok_or_else(missing)?;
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
    let region = set.stated.get(&["valid_region"], |text| parse_region(text, frequency))?;
    // In a table of the first version, a line on the ground may be a comment.
    let is_first =
        set.stated.get(&["format_version"], |text| Ok(number(text)))?.flatten() <= Some(1.0);
    let ground = set.stated.get(&["ground"], |text| {
        let names_one =
            ["pec", "soil:"].iter().any(|kind| text.trim().to_lowercase().starts_with(kind));
        if is_first && !names_one { Ok(None) } else { parse_ground(text, frequency) }
    });
    let ground = ground?.flatten();
    let sources = Sources::new(frequency, dipoles)?.valid_in(region.unwrap_or_default());
    ground.into_iter().try_fold(sources, Sources::over)
}

fn parse_region(text: &str, frequency: Frequency) -> Result<Region> {
    let height = |text: &str| text.parse::<Length>().map(|length| length.metres(frequency));
    let lower = text.to_lowercase();
    if let Some(surface) = lower.strip_prefix("outside") {
        return Ok(Region::Outside(parse_surface(surface, frequency)?));
    }
    let side = |mark: char| {
        let (axis, offset) = lower.split_once(mark)?;
        Some((Vec3::AXES[["x", "y", "z"].iter().position(|name| *name == axis.trim())?], offset))
    };
    match (side('>'), side('<')) {
        (Some((axis, offset)), _) => Ok(Region::beyond(axis, height(offset)?)),
        (_, Some((axis, offset))) => Ok(Region::beyond(-axis, -height(offset)?)),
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
            Self::Beyond { normal, offset } => {
                let (name, sign) = if normal.x != 0.0 { ('x', normal.x) } else { ('y', normal.y) };
                write!(f, "{name} {} {} m", if sign > 0.0 { '>' } else { '<' }, sign * offset + 0.0)
            }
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
    /// Writes a `sources.csv`.
    ///
    /// # Errors
    ///
    /// `Error::Input` if the path takes no file. `Error::Io` if writing fails.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        Output::write_one(path.as_ref(), self.to_csv())
    }

    /// The content of a `sources.csv`.
    pub fn to_csv(&self) -> String {
        let has = [Kind::Electric, Kind::Magnetic]
            .map(|kind| self.dipoles().iter().any(|dipole| dipole.kind == kind));
        let ground = self.ground().map(|ground| format!("# ground = {ground}\n"));
        let mut text = format!(
            "# format_version = {}\n# frequency = {} Hz\n# valid_region = {}\n{}x_m,y_m,z_m",
            format_version(ground.is_some()),
            self.frequency().hz(),
            self.region(),
            ground.unwrap_or_default()
        );
        for (letter, _) in ['J', 'M'].into_iter().zip(has).filter(|(_, has)| *has) {
            text.extend(
                ['x', 'y', 'z'].map(|axis| format!(",{letter}{axis}_re,{letter}{axis}_im")),
            );
        }
        text.push('\n');
        let moments = Vec::from_iter(self.moments());
        table(text, moments.len(), |rows, text| {
            for &(position, j, m) in &moments[rows] {
                let moments = [j, m]
                    .into_iter()
                    .zip(has)
                    .filter(|(_, has)| *has)
                    .flat_map(|(moment, _)| moment.to_array());
                push_row(
                    text,
                    ',',
                    position
                        .to_array()
                        .into_iter()
                        .chain(moments.flat_map(|value| [value.re, value.im])),
                );
            }
        })
    }
}
