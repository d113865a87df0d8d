//! What people and instruments call their columns.

use super::name::Name;
use super::quantity::{LengthUnit, degrees_per, hertz_per, seconds_per};
use super::text::number;
use crate::scan::Component;

/// Each coordinate, with its other names.
const POSITIONS: [(&str, &[&str]); 9] = [
    ("x", &[]),
    ("y", &[]),
    ("z", &[]),
    ("r", &["radius"]),
    ("rho", &[]),
    ("theta", &["th"]),
    ("phi", &[]),
    ("az", &["azimuth", "azi", "azim"]),
    ("el", &["elevation", "elev", "ele"]),
];
/// Words that add nothing to a coordinate's name.
const FILLERS: [&str; 8] =
    ["position", "pos", "coordinate", "coord", "cor", "axis", "probe", "angle"];
const FREQUENCIES: [&str; 9] =
    ["f", "frq", "freqs", "frequencies", "stimulus", "rf", "frequenz", "frecuencia", "fréquence"];
/// Each component of E that has other names than its own.
const COMPONENTS: [(&str, &[&str]); 4] = [
    ("eco", &["co", "copol", "copolar", "l3x", "horiz"]),
    ("ecx", &["cx", "cross", "crosspol", "crosspolar", "xpol", "cxpol", "l3y", "verti"]),
    ("erhc", &["rhc", "rhcp", "right"]),
    ("elhc", &["lhc", "lhcp", "left"]),
];
/// The volts of a far field whose gain is one, for one watt: √(η/2π).
pub(super) const ISOTROPIC: f64 = 7.743_286_875;

/// The part of a complex value that a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Re,
    Im,
    Magnitude,
    /// The square of the magnitude.
    Power,
    Decibels,
    /// A magnitude or its decibels: the name does not say.
    Size,
    Degrees,
    Radians,
    /// A component's name alone, as in a list of points.
    Unstated,
}

impl Part {
    pub fn is_angle(self) -> bool {
        matches!(self, Self::Degrees | Self::Radians)
    }
}

/// A column of values.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Value {
    /// What it is a part of, such as `ex` or `s21`; it may be empty.
    pub stem: String,
    pub part: Part,
    /// What brings its magnitude to SI units.
    pub scale: f64,
}

/// A column that says where, when or how a value was read.
pub(super) struct Key {
    pub key: &'static str,
    pub unit: String,
    /// Whether it has our own name, which wins over any other.
    pub is_ours: bool,
}

pub(super) fn is_angle(key: &str) -> bool {
    matches!(key, "theta" | "phi" | "az" | "el")
}

pub(super) fn is_position(key: &str) -> bool {
    POSITIONS.iter().any(|(known, _)| *known == key)
}

pub(super) fn is_unit(word: &str) -> bool {
    let word = word.to_lowercase();
    let is_value_unit = unit_of_value(&word).is_some();
    let is_other = LengthUnit::parse(&word).is_ok() || hertz_per(&word).is_ok();
    !word.is_empty() && (is_value_unit || is_other || seconds_per(&word).is_some())
}

fn position(name: &Name) -> Option<Key> {
    let mut words = name.words.iter().filter(|word| !FILLERS.contains(&word.as_str()));
    let (first, unit) = (words.next()?.as_str(), words.map(String::as_str).collect::<String>());
    let bare = |filler: &&str| first.strip_suffix(filler).or(first.strip_prefix(filler));
    let word = FILLERS.iter().find_map(bare).unwrap_or(first);
    let (key, _) = POSITIONS.iter().find(|(key, others)| *key == word || others.contains(&word))?;
    let fits =
        if is_angle(key) { degrees_per(&unit).is_ok() } else { LengthUnit::parse(&unit).is_ok() };
    let is_ours = name.words[0] == *key && !matches!(*key, "az" | "el");
    // `x_furlong` is a position in a unit that is refused, and `theta_db` a value.
    (fits || is_ours && value(name).part == Part::Unstated).then_some(Key { key, unit, is_ours })
}

pub(super) fn key(name: &Name) -> Option<Key> {
    let (first, rest) = name.words.split_first()?;
    let (first, unit) = (first.as_str(), rest.concat());
    let is_hertz = |word: &str| hertz_per(word).is_ok();
    let (key, unit, is_ours) = match first {
        "frequency" | "freq" => ("frequency", unit, true),
        _ if FREQUENCIES.contains(&first) && is_hertz(&unit) => ("frequency", unit, false),
        _ if rest.is_empty() && first.ends_with("hz") => {
            let unit = first.trim_start_matches("frequency").trim_start_matches("freq");
            let unit = unit.trim_start_matches('f');
            is_hertz(unit).then(|| ("frequency", unit.to_owned(), false))?
        }
        "time" if rest.is_empty() || seconds_per(&unit).is_some() => ("time", unit, true),
        _ if name.words.concat() == "phasegroup" => ("group", String::new(), true),
        _ => match ["weight", "px", "py", "pz"].into_iter().find(|key| *key == first) {
            Some(key) => (key, unit, true),
            None => return position(name),
        },
    };
    Some(Key { key, unit, is_ours })
}

fn part_named(word: &str) -> Option<Part> {
    Some(match word {
        "re" | "real" => Part::Re,
        "im" | "imag" | "imaginary" => Part::Im,
        "mag" | "magnitude" | "abs" | "amp" | "ampl" | "amplitude" | "level" | "power" => {
            Part::Size
        }
        "logmag" => Part::Decibels,
        "phase" | "pha" | "ph" | "phs" | "arg" | "ang" | "angle" | "cang" => Part::Degrees,
        _ => return None,
    })
}

/// The part that a unit implies, and its size in SI units.
fn unit_of_value(word: &str) -> Option<(Part, f64)> {
    let field = |unit: &str| match unit.strip_suffix("/m").unwrap_or(unit) {
        "v" => Some(1.0),
        "a" | "ma" | "ua" | "µa" if !unit.ends_with("/m") => None,
        "a" => Some(1.0),
        "mv" | "ma" => Some(1e-3),
        "kv" => Some(1e3),
        "nv" => Some(1e-9),
        "pv" => Some(1e-12),
        "fv" => Some(1e-15),
        "uv" | "µv" | "μv" | "ua" | "µa" => Some(1e-6),
        _ => None,
    };
    Some(match word {
        "db" | "dbm" | "db20" | "db10" | "dbw" => (Part::Decibels, 1.0),
        "dbi" | "dbic" => (Part::Decibels, ISOTROPIC),
        "lin" | "linear" => (Part::Magnitude, 1.0),
        "w" | "mw" => (Part::Power, 1.0),
        "deg" | "degree" | "degrees" | "°" | "º" => (Part::Degrees, 1.0),
        "rad" | "radian" | "radians" => (Part::Radians, 1.0),
        _ => match word.strip_prefix("db") {
            Some(unit) => (Part::Decibels, field(unit)?),
            None => (Part::Magnitude, field(word)?),
        },
    })
}

/// Our name for a component, from one such as HFSS's `rETheta` or CST's `Copol`.
fn component(stem: &str) -> Option<String> {
    let is_ours = |name: &str| {
        name.parse::<Component>().is_ok() || COMPONENTS.iter().any(|(ours, _)| *ours == name)
    };
    let of_e = |rest: &str| {
        let known = COMPONENTS.iter().find(|(_, others)| others.contains(&rest));
        let name = known.map_or_else(|| format!("e{rest}"), |(ours, _)| (*ours).to_owned());
        (!rest.is_empty() && is_ours(&name)).then_some(name)
    };
    let stem = stem.strip_prefix("near").unwrap_or(stem);
    let is_moment = ["jx", "jy", "jz", "mx", "my", "mz"].contains(&stem);
    let prefixes = ["", "e", "re", "realizedgain", "gain", "dir"];
    (is_ours(stem) || is_moment)
        .then(|| stem.to_owned())
        .or_else(|| prefixes.iter().find_map(|prefix| of_e(stem.strip_prefix(prefix)?)))
}

/// Whether a stem is one of our names for a component.
pub(super) fn is_component(stem: &str) -> bool {
    stem.len() > 1 && component(stem).is_some_and(|ours| ours == stem)
}

pub(super) fn is_s_parameter(stem: &str) -> bool {
    stem.strip_prefix('s').is_some_and(|ports| ports.len() == 2 && ports.parse::<u8>().is_ok())
}

/// The words of a name, with `ExRe` or `magS21` taken apart.
fn unglued(word: &str) -> Vec<&str> {
    let is_stem = |stem: &str| stem.len() > 1 && component(stem).is_some() || is_s_parameter(stem);
    let is_part = |word: &str| part_named(word).is_some() || ["db", "deg", "rad"].contains(&word);
    let mut splits = (2..word.len().min(24)).filter_map(|at| word.split_at_checked(at));
    let found =
        splits.find(|&(a, b)| is_stem(a) && is_part(b) || is_part(a) && (is_stem(b) || is_part(b)));
    // `rETheta` is r times Eθ, and `ReEx` a real part.
    found.filter(|_| component(word).is_none()).map_or(vec![word], |(a, b)| vec![a, b])
}

/// What a name such as `Ex_re`, `Re(Ex)`, `ExRe [V/m]` or `S21 Mag (dB)` holds, if it holds values.
pub(super) fn value(name: &Name) -> Value {
    use Part::*;
    let (mut named, mut unit, mut stem) = (None, None::<(Part, f64)>, String::new());
    for word in name.words.iter().flat_map(|word| unglued(word)) {
        match (part_named(word), unit_of_value(word), unit) {
            (Some(part), ..) if named.is_none_or(|known| known == part) => named = Some(part),
            (_, Some(found), None) => unit = Some(found),
            (_, Some(found), Some(known)) if found == known => {}
            // As in `dB(V/m)`.
            (_, Some((Magnitude | Decibels, scale)), Some((Decibels, _))) => {
                unit = Some((Decibels, scale));
            }
            _ => stem.push_str(word),
        }
    }
    let mut scale = unit.map_or(1.0, |unit| unit.1);
    let mut part = match (named, unit.map(|unit| unit.0)) {
        (Some(part), None) | (Some(part @ (Re | Im)), Some(Magnitude)) => part,
        (Some(Size), Some(part @ (Magnitude | Power | Decibels)))
        | (Some(Degrees), Some(part @ (Degrees | Radians)))
        | (Some(Decibels), Some(part @ Decibels)) => part,
        (None, Some(part)) => part,
        _ => Unstated,
    };
    let is_gain = ["realizedgain", "gain", "dir"].iter().any(|word| stem.starts_with(word));
    if is_gain && matches!(part, Decibels | Size) && component(&stem).is_some() {
        (part, scale) = (if part == Size { Power } else { part }, ISOTROPIC);
    }
    // A column that is only called `left` is no component.
    Value { stem: component(&stem).filter(|_| part != Unstated).unwrap_or(stem), part, scale }
}

/// Whether these names are a header that gives two coordinates our own names.
pub(super) fn is_our_header(names: &[Name]) -> bool {
    names.iter().filter_map(position).filter(|key| key.is_ours).count() >= 2 && is_header(names)
}

/// Whether these names include two of a position, and so are a header.
pub(super) fn is_header(names: &[Name]) -> bool {
    let is_remark = |name: &Name| name.text.contains('=') || number(&name.text).is_some();
    let is_position = |name: &&Name| name.words.len() <= 3 && position(name).is_some();
    let count = names.iter().filter(|name| !is_remark(name)).filter(is_position).count();
    if count < 2 {
        return false;
    }
    let with_field =
        names.iter().any(|name| key(name).is_none() && value(name).part != Part::Unstated);
    let with_numbers = names.iter().any(|name| number(&name.text).is_some() || name.text == "=");
    // A title such as "Scan over x and y" has more plain words than columns.
    let plain = names.iter().filter(|name| name.words.len() == 1 && !is_position(name)).count();
    let is_brief = names.iter().all(|name| name.words.len() <= 2) && plain <= 2;
    !with_numbers
        && (with_field
            || !names.iter().any(is_remark) && plain <= count.min(4) && (count >= 3 || is_brief))
}
