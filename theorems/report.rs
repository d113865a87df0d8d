//! Writes `reports/theorems`. `INSTA_UPDATE=always cargo test --test theorems` accepts a change.

use crate::claim::{Claim, PROJECT};
use crate::claims;
use crate::evidence::{Measurement, Role, Verdict};

/// An error this far under its limit is rounding, which differs between processors.
const NEGLIGIBLE: f64 = 1e-3;
/// Larger errors may differ by this factor, and keep their published value.
const SPREAD: f64 = 2.0;

fn published(name: &str) -> String {
    std::fs::read_to_string(format!("{PROJECT}/reports/theorems/{name}")).unwrap_or_default()
}

#[test]
fn verdicts() {
    let before = published("verdicts.snap");
    let mut table = "| Claim | Thesis | Verdict | Margin (dB) | Cases | Setting |\n".to_owned();
    table += "|---|---|---|---|---|---|\n";
    for claim in claims() {
        let (id, evidence, Claim { thesis, setting, .. }) = (claim.id(), claim.evidence(), claim);
        let row = before.lines().find(|line| line.starts_with(&format!("| {id} |")));
        let margin = row
            .and_then(|row| row.split(" | ").nth(3)?.parse::<f64>().ok())
            .filter(|old| (old - evidence.margin_db()).abs() <= huygens::numeric::decibels(SPREAD))
            .unwrap_or(evidence.margin_db());
        let (verdict, cases) = (evidence.verdict(), evidence.cases());
        table += &format!("| {id} | {thesis} | {verdict} | {margin:.0} | {cases} | {setting} |\n");
    }
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(format!("{PROJECT}/reports/theorems"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!("verdicts", table));
}

#[test]
fn page() {
    let page = claims().fold(overview(), |page, claim| page + &section(claim));
    let before = published("README.md");
    let change = page.lines().zip(before.lines()).find(|(new, old)| !agree(new, old));
    if change.is_none() && page.lines().count() == before.lines().count() {
        return;
    }
    assert!(
        std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always"),
        "reports/theorems/README.md is out of date; run again with INSTA_UPDATE=always: {change:#?}"
    );
    std::fs::write(format!("{PROJECT}/reports/theorems/README.md"), page).unwrap();
}

/// Whether two lines are the same, but for the spread of a measured error.
fn agree(new: &str, old: &str) -> bool {
    const ERROR_COLUMN: usize = 3;
    let number = |cell: &str| cell.trim_start_matches("≤ ").parse::<f64>().ok();
    let is_near = |a: &str, b: &str| {
        number(a).zip(number(b)).is_some_and(|(a, b)| a.max(b) <= SPREAD * a.min(b))
    };
    let [new, old] = [new, old].map(|line| line.split(" | ").collect::<Vec<_>>());
    let same = |i: usize| new[i] == old[i] || i == ERROR_COLUMN && is_near(new[i], old[i]);
    new.len() == old.len() && (0..new.len()).all(same)
}

fn overview() -> String {
    let [holding, conditional, refuted] = [Verdict::Holds, Verdict::Conditional, Verdict::Refuted]
        .map(|verdict| claims().filter(|claim| claim.evidence().verdict() == verdict).count());
    let mut text = format!(
        "# The claims of the thesis, and their evidence\n\n\
         `cargo test --test theorems` measures everything on this page, from seeded random cases.\n\
         Of {} claims, {holding} hold, {conditional} hold under a condition that the thesis does \
         not state, and {refuted} are refuted.\n\
         Lengths are in wavelengths. An error is relative, unless its line names a ratio.\n\n\
         - *Holds*: the error stays within the limit in every case. The worst is shown.\n\
         - *Fails if*: with a condition of the thesis broken, the error passes the limit. \
         So the test can fail.\n\
         - *Needs*: it passes the limit in a case that the thesis's wording allows.\n\
         - *Refuted by*: the premises hold to rounding, and the conclusion fails.\n\n\
         *Generic* sources are all but special ones, such as symmetric ones.\n\n\
         | Claim | Thesis | Verdict | Tested on |\n|---|---|---|---|\n",
        claims().count()
    );
    for claim in claims() {
        let (id, verdict) = (claim.id(), claim.evidence().verdict());
        let (anchor, Claim { thesis, setting, .. }) = (id.replace('/', ""), claim);
        text += &format!("| [{id}](#{anchor}) | {thesis} | {verdict} | {setting} |\n");
    }
    text
}

fn section(claim: &Claim) -> String {
    let (id, evidence) = (claim.id(), claim.evidence());
    format!(
        "\n## {id}\n\n{}\n\nVerdict: **{}**. [The test](../../theorems/{id}.rs).\n\n\
         | | Statement | Cases | Error | Limit |\n|---|---|---|---|---|\n{}",
        claim.statement(),
        evidence.verdict(),
        evidence.measurements.iter().map(row).collect::<String>()
    )
}

fn row(measurement: &Measurement) -> String {
    let &Measurement { role, cases, error, limit, .. } = measurement;
    let label = match role {
        Role::Property | Role::Fact => "Holds",
        Role::Control => "Fails if",
        Role::Condition => "Needs",
        Role::Counterexample => "Refuted by",
    };
    let (error, limit) = match role {
        Role::Fact => ("none".to_owned(), "exact".to_owned()),
        _ if error < NEGLIGIBLE * limit => {
            (format!("≤ {}", short(NEGLIGIBLE * limit)), short(limit))
        }
        _ => (short(error), short(limit)),
    };
    let statement = measurement.statement.replace('|', "\\|");
    format!("| {label} | {statement} | {cases} | {error} | {limit} |\n")
}

fn short(value: f64) -> String {
    if (0.1..100.0).contains(&value) { format!("{value:.2}") } else { format!("{value:.1e}") }
}
