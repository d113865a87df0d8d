//! `huygens plan`.

use std::path::PathBuf;

use crate::formats::{
    Output, parse_angle, parse_level, parse_scan_surface, parse_surface, states_extent,
};
use crate::geometry::Coordinates;
use crate::numeric::{decibels, range};
use crate::range::Preset;
use crate::sampling::{FewestPoints, ScanPlan};
use crate::uniqueness::obstacle;
use crate::{Error, Frequency, Points, Result, Surface};

use super::console::Console;
use super::ground::Floor;
use super::options::Quality;

/// Work out the step, extent and points of a scan
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  huygens plan --frequency 10GHz --source disc:radius=12cm --scan plane:z=15cm --out points.csv"
)]
pub struct Arguments {
    /// The frequency
    #[arg(long, value_name = "F")]
    frequency: Frequency,
    /// A surface that holds the antenna
    #[arg(long, value_name = "SURFACE")]
    source: String,
    /// plane:z=Z[,width=W,height=H], sphere:radius=R or cylinder:radius=R[,height=H]; repeat it for several
    #[arg(long, value_name = "SURFACE", required = true)]
    scan: Vec<String>,
    /// The error that sampling may cause
    #[arg(long, value_name = "LEVEL", default_value = "-40dB", value_parser = parse_level, allow_hyphen_values = true)]
    accuracy: f64,
    /// How far from broadside a plane or cylinder without a stated extent must see
    #[arg(long, value_name = "ANGLE", default_value = "60", value_parser = parse_angle)]
    valid_angle: f64,
    /// Plan for magnitudes alone
    #[arg(long)]
    phaseless: bool,
    /// Keep only the fewest points that reach the accuracy, for a scan with phase
    #[arg(long)]
    fewest: bool,
    #[command(flatten)]
    ground: Floor,
    #[command(flatten)]
    quality: Quality,
    /// The file for the points
    #[arg(long, value_name = "POINTS")]
    out: Option<PathBuf>,
}

/// The plan for one scan surface.
struct Planned {
    points: Points,
    description: String,
    /// From the centre of the antenna.
    distance: f64,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let plans = self.plans(console)?;
        let text = self.text(&plans)?;
        if let Some(path) = &self.out {
            let mut output = Output::protecting(&self.quality.tolerances);
            output.add(path, joined(&plans)?.to_csv(self.frequency))?;
            super::machine::commit(output)?;
        }
        console.result(text);
        self.out
            .iter()
            .for_each(|path| console.say(format_args!("Wrote the points to {}", path.display())));
        Ok(())
    }

    /// The points of all surfaces, and what is printed of them.
    pub fn points(&self, console: &Console) -> Result<(Points, String)> {
        let plans = self.plans(console)?;
        Ok((joined(&plans)?, self.text(&plans)?))
    }

    fn plans(&self, console: &Console) -> Result<Vec<Planned>> {
        if self.fewest && self.phaseless {
            return Err(Error::Input(
                "--fewest chooses points for a scan with phase, and magnitudes need more; leave out --fewest or --phaseless".into(),
            ));
        }
        console.unused_if(
            self.scan.iter().all(|scan| states_extent(scan, self.frequency)),
            "--valid-angle",
            "every scan has its extent already",
        );
        let antenna = parse_surface(&self.source, self.frequency)?;
        let ground = self.ground.at(self.frequency)?;
        let radiating = ground.map_or_else(|| antenna.clone(), |own| own.with_image(&antenna));
        let plan = |text: &String| {
            let surface = parse_scan_surface(text, self.frequency, &radiating, self.valid_angle)?;
            let (points, description) = match self.fewest {
                true => self.sparse(&antenna, &surface)?,
                false => self.regular(&antenna, &surface)?,
            };
            let height = (surface.centre().z - antenna.centre().z).abs();
            let distance = if surface.is_flat() { height } else { surface.half_size().x };
            Ok(Planned { points, description, distance })
        };
        self.scan.iter().map(plan).collect()
    }

    fn text(&self, plans: &[Planned]) -> Result<String> {
        let mut lines = Vec::from_iter(plans.iter().map(|plan| plan.description.clone()));
        lines.extend(self.floor()?);
        if self.fewest {
            lines.push(format!(
                "These points serve only an antenna within the source surface. Reconstruct with --source {}{}",
                self.source,
                self.ground.at(self.frequency)?.map(|own| format!(" --ground {own}")).unwrap_or_default()
            ));
        }
        if self.phaseless {
            let samples: Vec<_> = plans.iter().flat_map(|plan| plan.points.samples()).collect();
            lines.push(match obstacle(self.frequency, &samples) {
                Some(obstacle) => format!("These surfaces do not determine the field. {obstacle}"),
                None => "These surfaces determine the field of a generic antenna. A symmetric one can still have a twin, which `reconstruct` looks for.".into(),
            });
            lines.extend(self.advice_without_phase(plans));
        }
        Ok(lines.join("\n"))
    }

    /// What the benchmark's maps say of two surfaces.
    fn advice_without_phase(&self, plans: &[Planned]) -> Vec<String> {
        let (near, far) = range(plans.iter().map(|plan| plan.distance));
        let wanted = ScanPlan::PHASELESS_SEPARATION * near;
        let mut lines = Vec::from_iter((far < wanted).then(|| {
            format!("Put a surface {wanted:.4} m or more from the antenna's centre. Two that are closer together look too much alike, and hold the phase only loosely.")
        }));
        let accuracy = decibels(self.accuracy);
        lines.push(format!(
            "To reach {accuracy:.0} dB from magnitudes, keep the noise {:.0} dB under the RMS of each scan. Steps up to half as long again also find the field, with about 4 dB more error.",
            ScanPlan::PHASELESS_MARGIN_DB - accuracy
        ));
        lines
    }

    /// What the range will add to the error of sampling, unless it is ideal.
    fn floor(&self) -> Result<Option<String>> {
        let sizes = self.quality.sizes(self.frequency, Preset::Typical)?;
        let range = match self.quality.tolerances {
            Some(_) => "The stated".into(),
            None => format!("A {}", self.quality.preset.unwrap_or(Preset::Typical)),
        };
        let level = sizes.level(self.frequency.wavenumber());
        Ok((level > 0.0).then(|| {
            let limit = if level > self.accuracy { ", so it limits the result more than this sampling does" } else { "" };
            format!("{range} range errs by up to {:.0} dB at this frequency{limit}. --range says how good it is.", decibels(level))
        }))
    }

    fn regular(&self, antenna: &Surface, surface: &Surface) -> Result<(Points, String)> {
        let factor = if self.phaseless { ScanPlan::PHASELESS } else { 1.0 };
        let ground = self.ground.at(self.frequency)?;
        let plan = ScanPlan::over(ground, self.frequency, antenna, surface, self.accuracy, factor)?;
        let description = self.describe(&plan, surface, None);
        Ok((plan.points, description))
    }

    fn sparse(&self, antenna: &Surface, surface: &Surface) -> Result<(Points, String)> {
        let ground = self.ground.at(self.frequency)?;
        let fewest = FewestPoints::over(ground, self.frequency, antenna, surface, self.accuracy)?;
        let description = self.describe(&fewest.regular, surface, Some(&fewest));
        Ok((fewest.points, description))
    }

    fn describe(
        &self,
        plan: &ScanPlan,
        surface: &Surface,
        fewest: Option<&FewestPoints>,
    ) -> String {
        let (length, angle) = (
            |step: f64| {
                format!("{:.4} mm ({:.3} λ)", step * 1e3, step / self.frequency.wavelength())
            },
            |step: f64| format!("{step:.4}°"),
        );
        let ([first, second], size) = (plan.steps, surface.half_size() * 2.0);
        let (steps, extent) = match plan.points.coordinates() {
            Coordinates::Spherical => {
                (format!("θ {}, φ {}", angle(first), angle(second)), "the whole sphere".to_owned())
            }
            Coordinates::Cylindrical => (
                format!("φ {}, z {}", angle(first), length(second)),
                format!("{:.4} m high", size.z),
            ),
            _ => (
                format!("x {}, y {}", length(first), length(second)),
                format!("{:.4} m × {:.4} m", size.x, size.y),
            ),
        };
        let ([along, across], valid) = (plan.counts, plan.valid_angle);
        let grid = format!("{along} × {across} = {}", along * across);
        let (grid, extent) = match plan.points.rows().len() {
            over if over < along * across => {
                (format!("{over}"), format!("{extent}, over the ground"))
            }
            _ => (grid, extent),
        };
        let (count, samples) = match fewest {
            Some(FewestPoints { points, travel, .. }) => (
                format!("{} of {grid}\n  Travel       {travel:.3} m", points.rows().len()),
                points.sample_count(),
            ),
            None => (grid, plan.points.sample_count()),
        };
        format!(
            "{surface}\n  Step         {steps}\n  Extent       {extent}\n  Points       {count}\n  Samples      {samples}, in two polarisations\n  Valid angle  θ {:.1}° to {:.1}°",
            valid.theta_min_deg, valid.theta_max_deg
        )
    }
}

fn joined(plans: &[Planned]) -> Result<Points> {
    let first = &plans[0].points;
    if plans.iter().any(|plan| plan.points.coordinates() != first.coordinates()) {
        return Err(Error::Input(
            "surfaces of different shapes need a points file each; plan them one at a time".into(),
        ));
    }
    Points::new(
        first.coordinates(),
        plans.iter().flat_map(|plan| plan.points.rows()).copied().collect(),
        first.components(),
    )
}
