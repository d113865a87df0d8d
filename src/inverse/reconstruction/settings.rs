//! What the user asked for.

use std::sync::Arc;

use super::choices::Choices;
use super::level::Known;
use super::method::Method;
use super::surroundings::Surroundings;
use crate::convergence::StopRule;
use crate::geometry::{Surface, Turn};
use crate::inverse::phaseless::Recipe;
use crate::operator::{Counted, Operator, OperatorKind};
use crate::radiation::{Currents, Probe, Probes, Sources};
use crate::range::{Assumptions, Correct};
use crate::scan::Scan;

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub scans: Vec<Scan>,
    pub surface: Option<Surface>,
    pub surroundings: Surroundings,
    pub currents: Option<Currents>,
    pub method: Method,
    pub choices: Choices,
    pub probes: Probes,
    pub operator: OperatorKind,
    pub rule: StopRule,
    pub seed: u64,
    pub recipe: Recipe,
    pub floor: Option<f64>,
    pub start: Option<Sources>,
    /// Answers at nearby frequencies, to start from as well.
    pub neighbours: Vec<Sources>,
    /// The relative error above which a result is doubtful.
    pub accuracy: f64,
    pub error_bars: bool,
    /// What may be corrected, if the user chose.
    pub correct: Option<Vec<Correct>>,
    pub range: Assumptions,
    pub known: Known,
    /// The bytes that the job may take.
    pub memory: Option<u64>,
    /// What took the user's axes to those of the scans here.
    pub turn: Turn,
}

impl Settings {
    pub fn new(scans: Vec<Scan>) -> Self {
        Self {
            range: Assumptions::default().for_scans(&scans),
            scans,
            surface: None,
            surroundings: Surroundings::default(),
            currents: None,
            method: Method::Auto,
            choices: Choices::default(),
            probes: Probe::ideal().into(),
            operator: OperatorKind::Auto,
            rule: StopRule::new().tolerance(1e-4),
            seed: 0,
            recipe: Recipe::WHOLE,
            floor: None,
            start: None,
            neighbours: Vec::new(),
            accuracy: 0.1,
            error_bars: true,
            correct: None,
            known: Known::default(),
            memory: None,
            turn: Turn::NONE,
        }
    }

    /// An operator, with its products counted if the rule's are.
    pub fn counted(&self, operator: Box<dyn Operator>) -> Arc<dyn Operator> {
        match self.rule.products.clone() {
            Some(products) => Arc::new(Counted { operator: operator.into(), products }),
            None => operator.into(),
        }
    }
}
