//! The numbers and findings of a run, and how they compare with those of a stored one.

use std::collections::BTreeMap;

/// How far a number may move from its stored value. Its size allows for other processors' rounding,
/// and sets the decimal places. A plain `f64` allows that much either way.
#[derive(Clone, Copy)]
pub struct Tolerance {
    size: f64,
    least_decimals: usize,
    better: Better,
}

#[derive(Clone, Copy)]
enum Better {
    /// The number is a fact of the physics or of the set-up, which no solver should move.
    Never,
    Towards(f64),
    /// The number follows the solvers, and neither way is worse.
    EitherWay,
}

impl From<f64> for Tolerance {
    fn from(size: f64) -> Self {
        Self { size, least_decimals: 0, better: Better::Never }
    }
}

impl Tolerance {
    /// For a number that may move any distance towards its ideal, as a coverage may to 95 %.
    pub const fn towards(ideal: f64, size: f64) -> Self {
        Self { size, least_decimals: 0, better: Better::Towards(ideal) }
    }

    /// For an error, which may fall by any amount.
    pub const fn lower(size: f64) -> Self {
        Self::towards(f64::NEG_INFINITY, size)
    }

    /// For a rate of success, which may rise by any amount.
    pub const fn higher(size: f64) -> Self {
        Self::towards(f64::INFINITY, size)
    }

    /// For a number that only other numbers can judge, as the true error does a stated one.
    pub const fn unjudged(size: f64) -> Self {
        Self { size, least_decimals: 0, better: Better::EitherWay }
    }

    /// For a rate that would otherwise be rounded to all or none.
    pub const fn with_a_decimal(self) -> Self {
        Self { least_decimals: 1, ..self }
    }

    /// The value, to the decimal place of the tolerance. Zero gets no sign.
    fn text(self, value: f64) -> String {
        let decimals = self.least_decimals.max((-self.size.log10() - 1e-9).ceil() as usize);
        let scale = 10f64.powi(decimals as i32);
        format!("{:.decimals$}", (value * scale).round() / scale + 0.0)
    }

    /// A value is NaN where a slice has no trial of its kind.
    fn judge(self, stored: f64, value: f64) -> Outcome {
        if (value - stored).abs() <= self.size || value.is_nan() && stored.is_nan() {
            return Outcome::Same;
        }
        let is_allowed = match self.better {
            Better::Never => false,
            Better::Towards(ideal) if ideal.is_infinite() => (value - stored) * ideal > 0.0,
            Better::Towards(ideal) => (value - ideal).abs() <= (stored - ideal).abs(),
            Better::EitherWay => !value.is_nan(),
        };
        if is_allowed || stored.is_nan() { Outcome::Allowed } else { Outcome::Failed }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Same,
    Allowed,
    Failed,
}

pub struct Finding {
    pub statement: String,
    pub holds: bool,
    /// What it must come to. Without that, it only must not cease to hold.
    pub required: Option<bool>,
}

#[derive(Default)]
pub struct Snapshot {
    numbers: Vec<(String, f64, Tolerance)>,
    pub findings: Vec<Finding>,
}

/// How a run differs from a stored one, a line for each difference.
#[derive(Default)]
pub struct Changes {
    pub failures: Vec<String>,
    /// Those that are no worse, and only leave the stored run out of date.
    pub allowed: Vec<String>,
}

impl Snapshot {
    /// Records a number, and returns its text.
    pub fn record(&mut self, key: String, value: f64, tolerance: Tolerance) -> String {
        assert!(self.numbers.iter().all(|other| other.0 != key), "{key} is recorded twice");
        self.numbers.push((key, value, tolerance));
        tolerance.text(value)
    }

    pub fn text(&self) -> String {
        let numbers =
            self.numbers.iter().map(|(key, value, tolerance)| (key, tolerance.text(*value)));
        let findings = self.findings.iter().map(|own| (&own.statement, word(own.holds).into()));
        numbers.chain(findings).map(|(key, value)| format!("{key} = {value}\n")).collect()
    }

    /// The findings that did not come to what they must.
    pub fn broken(&self) -> impl Iterator<Item = String> {
        let broken = self.findings.iter().filter(|own| own.required == Some(!own.holds));
        broken.map(|own| format!("{}: must be {}", own.statement, word(!own.holds)))
    }

    /// Holds the run against the [`text`](Self::text) of a stored one. Where that gives a key
    /// several values, any of them will do.
    pub fn compare(&self, stored: &str) -> Changes {
        let mut stored = entries(stored);
        let mut changes = Changes { failures: self.broken().collect(), allowed: Vec::new() };
        let mut check = |key: &str, now: &str, judge: &dyn Fn(&str) -> Outcome| {
            let before = stored.remove(key).unwrap_or_default();
            let line = format!("{key}: was {}, is {now}", before.first().unwrap_or(&"absent"));
            match before.into_iter().map(judge).min().unwrap_or(Outcome::Failed) {
                Outcome::Same => {}
                Outcome::Allowed => changes.allowed.push(line),
                Outcome::Failed => changes.failures.push(line),
            }
        };
        for (key, value, tolerance) in &self.numbers {
            check(key, &tolerance.text(*value), &|before| {
                before.parse().map_or(Outcome::Failed, |before| tolerance.judge(before, *value))
            });
        }
        for Finding { statement, holds, .. } in &self.findings {
            check(statement, word(*holds), &|before| match before == word(*holds) {
                true => Outcome::Same,
                false if *holds => Outcome::Allowed,
                false => Outcome::Failed,
            });
        }
        changes.failures.extend(stored.keys().map(|key| format!("{key}: is no longer recorded")));
        changes
    }
}

/// The values of a stored snapshot, by their keys.
pub fn entries(stored: &str) -> BTreeMap<&str, Vec<&str>> {
    let mut entries = BTreeMap::<_, Vec<_>>::new();
    for (key, value) in stored.lines().filter_map(|line| line.rsplit_once(" = ")) {
        entries.entry(key).or_default().push(value);
    }
    entries
}

fn word(holds: bool) -> &'static str {
    if holds { "yes" } else { "no" }
}
