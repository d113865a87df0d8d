//! Every step takes a planar scan to be one plane that faces z. Others are split and turned on the way
//! in, and the answer is turned back on the way out.

use super::result::Reconstructed;
use super::settings::Settings;
use crate::geometry::{Surface, Turn};
use crate::scan::Scan;
use crate::warning::{Warning, WarningCode};

/// The turn that the scans need, unless they can be solved as they are.
fn needed_turn(settings: &Settings) -> Option<Turn> {
    let normal = settings.scans.first()?.points().plane_normal()?;
    let is_across = |surface: &Surface| {
        let rows = || settings.scans.iter().flat_map(|scan| scan.points().rows());
        surface.is_flat()
            && [1.0, -1.0]
                .iter()
                .all(|side| rows().any(|row| side * (row[2] - surface.centre().z) <= 0.0))
    };
    let turn = Turn::from_normal(normal).filter(|&turn| turn != Turn::NONE)?;
    let are_alike = settings.scans.iter().all(|scan| scan.points().plane_normal() == Some(normal));
    (are_alike && settings.surface.as_ref().is_none_or(is_across)).then_some(turn)
}

impl Settings {
    pub fn facing_z(mut self) -> Self {
        let turned = |turn| {
            Some((turn, self.scans.iter().map(|scan| scan.turned(turn)).collect::<Option<_>>()?))
        };
        if let Some((turn, scans)) = needed_turn(&self).and_then(turned) {
            self.surface =
                self.surface.map(|surface| surface.clone().at(turn.of(surface.centre())));
            let ground = &mut self.surroundings.ground;
            *ground = ground.map(|ground| ground.turned(turn));
            self.start = self.start.map(|start| start.turned(turn));
            self.choices.start =
                self.choices.start.map(|surface| surface.clone().at(turn.of(surface.centre())));
            (self.turn, self.scans) = (turn, scans);
        }
        let has_probes = self.probes.check(self.scans.len()).is_ok();
        if has_probes && self.surface.as_ref().is_none_or(Surface::is_flat) {
            let planes = Vec::from_iter(self.scans.into_iter().map(Scan::by_planes));
            if self.probes.0.len() > 1 {
                let each = self.probes.0.into_iter().zip(&planes);
                self.probes.0 = each.flat_map(|(probe, own)| vec![probe; own.len()]).collect();
            }
            self.scans = planes.into_iter().flatten().collect();
        }
        self.choices.set_aside(self.method, self.surface.as_ref(), &mut self.scans);
        // The estimator, which gives the bars, would not know of that scan.
        self.error_bars &= self.choices.aside.is_none();
        self
    }
}

impl Reconstructed {
    /// The result under the user's axes, which `turn` took to those that it was solved under.
    pub(super) fn turned_back(mut self, turn: Turn) -> Self {
        if turn == Turn::NONE {
            return self;
        }
        let (back, [x, y, z]) = (turn.back(), turn.names());
        (self.sources, self.pattern) = (self.sources.turned(back), self.pattern.turned(back));
        self.ignored.iter_mut().for_each(|own| own.sources = own.sources.turned(back));
        for rival in &mut self.rivals {
            (rival.sources, rival.pattern) =
                (rival.sources.turned(back), rival.pattern.clone().turned(back));
        }
        for scan in self.fits.iter_mut().flat_map(|fit| [&mut fit.measured, &mut fit.fitted]) {
            *scan = scan.turned(back).unwrap_or_else(|| scan.clone());
        }
        self.survey.valid_angle.iter_mut().for_each(|valid| valid.turn = turn);
        if let Some(bars) = &mut self.uncertainty {
            bars.sideways = self.sources.region().clone();
            bars.draws.turned(back);
            bars.beam.phase_centre = back.of_each(bars.beam.phase_centre);
        }
        let message = format!(
            "The scan faces {z}. The currents and the far field have the file's axes. In the source surface, the maps and the other messages, x, y and z stand for its {x}, {y} and {z}."
        );
        self.warnings.push(Warning::note(WarningCode::SourceSurface, message));
        self
    }
}
