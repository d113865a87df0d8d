//! The options that the thesis leaves to the user of its methods.

use std::path::Path;

use crate::formats::{Length, Reader, parse_angle, parse_level, parse_surface};
use crate::inverse::Filter;
use crate::{Frequency, Reconstruction, Result};

/// The start and the constraints of a named method.
#[derive(clap::Args)]
#[command(next_help_heading = "The thesis's methods")]
pub struct Choices {
    /// Where the phase is sought from: currents that are uniform on a plane:... or disc:... within the
    /// source plane, or a model such as the design's sources.csv [default: as the method has it]
    #[arg(long, value_name = "SURFACE|MODEL")]
    start: Option<String>,
    /// The weakest singular value that successive projections and raar keep, over the strongest
    /// [default: 0.02, and for raar 0.03]
    #[arg(long, value_name = "LEVEL", value_parser = parse_level, allow_hyphen_values = true)]
    cutoff: Option<f64>,
    /// Invert planar scans by FFT, and on a plane at a distance d keep the waves with sin(theta) up to R/d:
    /// a length R, source for that which the thesis derives from --source, or visible for all waves
    #[arg(long, value_name = "R", value_parser = width)]
    filter: Option<Width>,
    /// For misell: the phase that the second scan's defocus adds at the rim of --source, such as 180deg
    #[arg(long, value_name = "ANGLE", value_parser = parse_angle, allow_hyphen_values = true)]
    defocus: Option<f64>,
}

#[derive(Clone, Copy)]
enum Width {
    Named(Filter),
    Radius(Length),
}

fn width(text: &str) -> std::result::Result<Width, String> {
    match text.trim().to_lowercase().as_str() {
        "source" => Ok(Width::Named(Filter::Source)),
        "visible" => Ok(Width::Named(Filter::Visible)),
        _ => text.parse().map(Width::Radius).map_err(|_| "use source, visible or a length".into()),
    }
}

impl Choices {
    /// The model that the start is read from, unless it is a surface.
    pub fn file(&self) -> Option<&Path> {
        let is_surface =
            |text: &&String| text.contains(':') && text.contains('=') && !Path::new(text).exists();
        self.start.as_ref().filter(|text| !is_surface(text)).map(Path::new)
    }

    pub fn apply(&self, mut job: Reconstruction, frequency: Frequency) -> Result<Reconstruction> {
        if let Some(path) = self.file() {
            job = job.start(Reader::new().model(path, Some(frequency))?.sources()?.into_owned());
        } else if let Some(text) = &self.start {
            job = job.uniform_start(parse_surface(text, frequency)?);
        }
        let filter = self.filter.map(|width| match width {
            Width::Named(filter) => filter,
            Width::Radius(length) => Filter::Radius(length.metres(frequency)),
        });
        job = filter.into_iter().fold(job, Reconstruction::filter);
        job = self.cutoff.into_iter().fold(job, Reconstruction::cutoff);
        Ok(self.defocus.into_iter().map(f64::to_radians).fold(job, Reconstruction::defocus))
    }
}
