//! What the thesis leaves to the user of its methods.

use super::method::Method;
use crate::Result;
use crate::error::{ensure, input};
use crate::geometry::Surface;
use crate::radiation::Frequency;
use crate::sampling::Excess;
use crate::scan::Scan;

/// The truncation error for which §4.2.1 enlarges the antenna.
const FILTER_ERROR: f64 = 1e-3;

/// The bandwidth constraint of §4.2.1: which plane waves are kept on a plane at a distance d.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Filter {
    /// All that propagate.
    Visible,
    /// Those with sin θ up to R/d, for this R in metres. It is the a′χ of theorem 3.
    Radius(f64),
    /// The same, with the a′ and χ that (2-87) gives for the source surface.
    Source,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Choices {
    /// Where the currents are uniform at the start.
    pub start: Option<Surface>,
    pub cutoff: Option<f64>,
    pub filter: Option<Filter>,
    /// The phase in radians that Misell's second scan adds at the rim of the source.
    pub defocus: Option<f64>,
    /// A scan that is not of the sources' field: their moduli for Gerchberg and Saxton, or for Misell the
    /// field of other sources.
    pub aside: Option<Scan>,
}

impl Choices {
    /// Takes the scan out that is no reading of the field, if the method has such a one.
    pub fn set_aside(&mut self, method: Method, source: Option<&Surface>, scans: &mut Vec<Scan>) {
        let z = source.map_or(0.0, |surface| surface.centre().z);
        let is_on_source = |scan: &Scan| {
            let touching = 1e-3 * scan.frequency().wavelength();
            scan.points().plane_z().is_some_and(|own| (own - z).abs() <= touching)
        };
        let place = match method {
            Method::GerchbergSaxton if scans.len() > 1 => scans.iter().position(is_on_source),
            Method::Misell if scans.len() == 2 => self.defocus.map(|_| 1),
            _ => None,
        };
        self.aside = place.map(|place| scans.remove(place));
    }

    /// The scan of the sources' moduli.
    pub fn moduli(&self) -> Option<&Scan> {
        self.aside.as_ref().filter(|_| self.defocus.is_none())
    }

    /// The largest sin θ that the filter passes at a distance from the source.
    pub fn bandwidth(
        &self,
        frequency: Frequency,
        source: Option<&Surface>,
        distance: f64,
    ) -> Result<f64> {
        let radius = match self.filter {
            None | Some(Filter::Visible) => f64::INFINITY,
            Some(Filter::Radius(radius)) => radius,
            Some(Filter::Source) => {
                let needs = || input!("--filter source needs the antenna's outline as --source");
                let radius = source.ok_or_else(needs)?.radius();
                let excess = Excess::optimal(frequency, radius, FILTER_ERROR);
                (radius + excess.margin) * excess.bandwidth
            }
        };
        Ok((radius / distance.abs()).min(1.0))
    }

    pub fn check(&self, method: Method, source: Option<&Surface>) -> Result<()> {
        let projects = method.projects();
        for (flag, is_given, is_used) in [
            ("--start with a surface", self.start.is_some(), method.needs_phase() == Some(false)),
            ("--cutoff", self.cutoff.is_some(), projects || method == Method::Raar),
            (
                "--filter",
                self.filter.is_some(),
                projects || matches!(method, Method::Fourier | Method::Extension),
            ),
            ("--defocus", self.defocus.is_some(), method == Method::Misell),
        ] {
            ensure!(is_used || !is_given, "{flag} is no choice of --method {method}");
        }
        self.start.iter().try_for_each(Surface::validate)?;
        ensure!(
            self.cutoff.is_none_or(|cutoff| cutoff > 0.0 && cutoff < 1.0),
            "the cutoff must be above zero and below the strongest singular value, such as -40dB"
        );
        ensure!(
            !matches!(self.filter, Some(Filter::Radius(radius)) if !(radius > 0.0 && radius.is_finite())),
            "the filter's radius must be positive"
        );
        ensure!(
            self.filter.is_none() || self.cutoff.is_none() && self.defocus.is_none(),
            "--filter inverts by FFT, which takes no --cutoff or --defocus"
        );
        ensure!(
            self.defocus.is_none_or(|phase| phase.is_finite() && phase != 0.0),
            "the defocus must be a phase other than zero"
        );
        ensure!(
            self.defocus.is_none() || self.aside.is_some() && source.is_some_and(Surface::is_flat),
            "--defocus needs two scans, the second out of focus, and the aperture as a flat --source"
        );
        Ok(())
    }
}
