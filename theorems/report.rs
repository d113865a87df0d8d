//! Writes `reports/theorems`. `INSTA_UPDATE=always cargo test --test theorems` accepts a change.

use insta::{Comparator, Snapshot};

use crate::claim::{Claim, PROJECT};
use crate::draws::Draws;
use crate::evidence::{Measurement, Role, Verdict};
use crate::{claims, own};

/// An error this far under its limit is rounding, which differs between processors.
const NEGLIGIBLE: f64 = 1e-3;
/// Larger errors may differ by this factor from their published value.
const SPREAD: f64 = 2.0;

#[test]
fn verdicts() {
    let mut table = "| Claim | Thesis | Verdict | Margin (dB) | Cases | Setting |\n".to_owned();
    table += "|---|---|---|---|---|---|\n";
    for claim in claims() {
        let (id, evidence, Claim { thesis, setting, .. }) = (claim.id(), claim.evidence(), claim);
        let (verdict, margin, cases) = (evidence.verdict(), evidence.margin_db(), evidence.cases());
        table += &format!("| {id} | {thesis} | {verdict} | {margin:.0} | {cases} | {setting} |\n");
    }
    if !Draws::chosen().are_published() {
        return write_aside("verdicts.md", &table);
    }
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(format!("{PROJECT}/reports/theorems"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.set_comparator(Box::new(Margins));
    settings.bind(|| insta::assert_snapshot!("verdicts", table));
}

/// What other draws give is kept apart from the published pages.
fn write_aside(name: &str, text: &str) {
    let folder = format!("{PROJECT}/target/theorems");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(format!("{folder}/{name}"), text).unwrap();
}

/// Lets the margins of the table grow, and fall by the spread.
struct Margins;

impl Comparator for Margins {
    fn matches(&self, old: &Snapshot, new: &Snapshot) -> bool {
        let [old, new] = [old, new].map(|own| own.as_text().map(ToString::to_string));
        let holds = |_: &str, new, old| new >= old - huygens::numeric::decibels(SPREAD);
        first_change(&new.unwrap_or_default(), &old.unwrap_or_default(), holds).is_none()
    }

    fn dyn_clone(&self) -> Box<dyn Comparator> {
        Box::new(Self)
    }
}

#[test]
fn page() {
    let page = claims().chain(own::CLAIMS).fold(overview(), |page, claim| page + &section(claim));
    if !Draws::chosen().are_published() {
        return write_aside("README.md", &page);
    }
    let file = format!("{PROJECT}/reports/theorems/README.md");
    let before = std::fs::read_to_string(&file).unwrap_or_default();
    let holds =
        |role: &str, new, old| new <= SPREAD * old && (role == "| Holds" || old <= SPREAD * new);
    let Some(change) = first_change(&page, &before, holds) else { return };
    assert!(
        std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always"),
        "reports/theorems/README.md is out of date; run again with INSTA_UPDATE=always: {change:#?}"
    );
    std::fs::write(file, page).unwrap();
}

/// The first new line that differs from the old one. In a table's fourth column stands a measured
/// number, which `holds` judges from the row's first cell, the new number and the old.
fn first_change<'a>(
    new: &'a str,
    old: &'a str,
    holds: impl Fn(&str, f64, f64) -> bool,
) -> Option<(&'a str, &'a str)> {
    const MEASURED: usize = 3;
    let number = |cell: &str| cell.trim_start_matches("≤ ").parse::<f64>().ok();
    let differs = |&(new, old): &(&str, &str)| {
        let [new, old] = [new, old].map(|line| line.split(" | ").collect::<Vec<_>>());
        let is_near =
            |i| number(new[i]).zip(number(old[i])).is_some_and(|(a, b)| holds(new[0], a, b));
        let same = |i: usize| new[i] == old[i] || i == MEASURED && is_near(i);
        new.len() != old.len() || !(0..new.len()).all(same)
    };
    let lines = |text: &'a str| text.lines().chain(["(the end)"]);
    lines(new).zip(lines(old)).find(differs)
}

fn overview() -> String {
    let [holding, conditional, refuted] = [Verdict::Holds, Verdict::Conditional, Verdict::Refuted]
        .map(|verdict| claims().filter(|claim| claim.evidence().verdict() == verdict).count());
    let mut text = format!(
        "# The claims of the thesis, and their evidence\n\n\
         Made by huygens {} with `cargo test --test theorems`, from seeded random cases.\n\
         Of {} claims, {holding} hold, {conditional} hold under a condition that the thesis does \
         not state, and {refuted} are refuted.\n\
         Lengths are in wavelengths. An error is relative, unless its line names a ratio or a share.\n\n\
         One rule judges them all. A claim is taken as the thesis words it, under the premises that it states \
         anywhere in its section. It holds if no case within those premises breaks it. If some do, it is \
         conditional where a further condition that can be checked beforehand rules them out. It is refuted \
         where they cannot be told without knowing the answer. A flaw in a proof does not count against a true claim.\n\n\
         - *Holds*: the error stays within the limit in every case. The worst is shown.\n\
         - *Fails if*: with a premise broken, the error passes the limit. So the test can fail.\n\
         - *Needs*: it passes the limit within the premises, unless this is added to them.\n\
         - *Refuted by*: the premises hold to rounding, and the conclusion fails.\n\n\
         *Generic* means only that every random source that was drawn bore the statement out. Each line gives their \
         count. They are small sources, and the draws are no proof.\n\n\
         To draw other cases, and three times as many, run the line below. It writes this page to `target/theorems`.\n\n\
         ```sh\nHUYGENS_SEED=7 HUYGENS_CASES=3 cargo test --test theorems\n```\n\n\
         | Claim | Thesis | Verdict | Tested on |\n|---|---|---|---|\n",
        env!("CARGO_PKG_VERSION"),
        claims().count()
    );
    let line = |claim: &Claim| {
        let (id, verdict) = (claim.id(), claim.evidence().verdict());
        let (anchor, Claim { thesis, setting, .. }) = (id.replace('/', ""), claim);
        format!("| [{id}](#{anchor}) | {thesis} | {verdict} | {setting} |\n")
    };
    text.extend(claims().map(line));
    text += "\nThese are our own, and are not counted above:\n\n| Result | Thesis | Verdict | Tested on |\n|---|---|---|---|\n";
    text + &String::from_iter(own::CLAIMS.iter().map(line))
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
