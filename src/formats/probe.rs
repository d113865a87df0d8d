//! Probes as text: `WR90`, `waveguide:width=22.86mm,height=10.16mm`, or a file.

use std::path::Path;

use super::surface::Settings;
use super::text::excerpt;
use super::{Model, Reader};
use crate::Result;
use crate::error::input;
use crate::radiation::{Frequency, Probe};

/// The WR numbers whose inner width and height, in inches, are not WR/100 and half of that.
const UNEVEN: [(u32, f64, f64); 16] = [
    (3, 0.034, 0.017),
    (4, 0.043, 0.0215),
    (5, 0.051, 0.0255),
    (6, 0.065, 0.0325),
    (7, 0.065, 0.0325),
    (12, 0.122, 0.061),
    (15, 0.148, 0.074),
    (19, 0.188, 0.094),
    (22, 0.224, 0.112),
    (42, 0.42, 0.17),
    (62, 0.622, 0.311),
    (90, 0.9, 0.4),
    (112, 1.122, 0.497),
    (137, 1.372, 0.622),
    (187, 1.872, 0.872),
    (284, 2.84, 1.34),
];
const EVEN: [u32; 20] = [
    8, 10, 28, 34, 51, 75, 102, 159, 229, 340, 430, 510, 650, 770, 975, 1150, 1500, 1800, 2100,
    2300,
];

/// The inner width and height in metres of a name such as `wr-90`.
fn standard_size(name: &str) -> Option<[f64; 2]> {
    let number: u32 = name.strip_prefix("wr")?.trim_start_matches(['-', ' ']).parse().ok()?;
    let even = EVEN.map(|known| (known, f64::from(known) / 100.0, f64::from(known) / 200.0));
    let (_, width, height) =
        UNEVEN.into_iter().chain(even).find(|(known, _, _)| *known == number)?;
    Some([width, height].map(|inches| inches * 0.0254))
}

/// The file that a `--probe` names, if it names one.
pub fn probe_file(text: &str) -> Option<&Path> {
    let named =
        ["pattern:", "dipoles:", "file:"].iter().find_map(|prefix| text.strip_prefix(prefix));
    named.map(Path::new).or(Some(Path::new(text)).filter(|path| path.exists() && !path.is_dir()))
}

/// The probe that `--probe` describes: `ideal`, an open-ended waveguide by its WR name or its
/// size, or a file of the probe's far field, spherical waves or dipoles.
///
/// ```
/// use huygens::{Frequency, formats::parse_probe};
/// let frequency = Frequency::from_hz(1e10);
/// assert!(!parse_probe("WR-90", frequency)?.is_ideal());
/// assert!(parse_probe("WR-28", frequency).is_err(), "it is below its cut-off");
/// # Ok::<(), huygens::Error>(())
/// ```
///
/// # Errors
///
/// `Error::Input` if the text names neither a probe nor a file, or the waveguide does not suit the
/// frequency. `Error::Io` or `Error::File` if the file cannot be read as a probe.
pub fn parse_probe(text: &str, frequency: Frequency) -> Result<Probe> {
    if let Some(path) = probe_file(text) {
        let reader = Reader::new().frequency(frequency);
        let probe = match reader.content(path)? {
            super::Content::Scans(_) => Probe::from_pattern(&reader.scan(path)?),
            super::Content::Models(models) => match &models[0] {
                Model::Waves(waves) => Probe::from_pattern(&waves.far_field()?),
                model => {
                    let sources = model.sources()?;
                    sources.check_free_space("the models of probes")?;
                    Probe::from_dipoles(frequency, sources.dipoles())
                }
            },
        };
        return probe.map_err(|error| error.in_file(path));
    }
    let lower = text.trim().to_lowercase();
    let settings = ["waveguide:", "oewg:"].iter().find_map(|prefix| lower.strip_prefix(prefix));
    let [width, height] = match (standard_size(settings.unwrap_or(&lower)), settings) {
        (Some(size), _) => size,
        _ if lower == "ideal" => return Ok(Probe::ideal()),
        (None, Some(settings)) => {
            let mut settings = Settings::parse("waveguide", settings, frequency)?;
            let mut side = |short, long| {
                settings.optional_length(short)?.map_or_else(|| settings.length(long), Ok)
            };
            let size = [side("a", "width")?, side("b", "height")?];
            settings.finish().map(|()| size)?
        }
        (None, None) => {
            return Err(input!(
                "`{}` is neither a probe nor a file; use a name such as WR90, waveguide:width=W,height=H, or a file of the probe's pattern or dipoles",
                excerpt(text)
            ));
        }
    };
    Probe::waveguide(frequency, width, height)
}
