//! A ground as text: `soil:permittivity=13,conductivity=0.005,z=-2m`.

use std::fmt;

use super::surface::Settings;
use super::text::{excerpt, number};
use crate::Result;
use crate::error::{ensure, input};
use crate::geometry::Vec3;
use crate::radiation::{Frequency, Ground};

/// The ground that `--ground` describes, or `None` for `none`. The frequency gives lengths in `lambda`
/// their meaning.
///
/// ```
/// use huygens::{Frequency, Ground, Vec3, formats::parse_ground};
/// let floor = parse_ground("pec:y=-80cm", Frequency::from_hz(1e9))?;
/// assert_eq!(floor, Some(Ground::metal().at(Vec3::Y, -0.8)));
/// # Ok::<(), huygens::Error>(())
/// ```
///
/// # Errors
///
/// `Error::Input` if the kind or a setting is unknown, or soil lacks a constant or is not physical.
pub fn parse_ground(text: &str, frequency: Frequency) -> Result<Option<Ground>> {
    let (kind, settings) = text.split_once(':').unwrap_or((text, ""));
    let kind = kind.trim().to_lowercase();
    let mut settings = Settings::parse(&kind, settings, frequency)?;
    let mut constant = |key: &str, unit: &str| {
        let text = settings.word(key).ok_or_else(|| {
            input!("soil needs `{key}=`, as in soil:permittivity=13,conductivity=0.005")
        })?;
        let digits = text.trim().strip_suffix(unit).unwrap_or(text);
        number(digits.trim()).ok_or_else(|| input!("the {key} `{}` is not a number", excerpt(text)))
    };
    let ground = match kind.as_str() {
        "none" => return settings.finish().map(|()| None),
        "pec" | "metal" => Ground::metal(),
        "soil" => Ground::soil(constant("permittivity", "")?, constant("conductivity", "S/m")?),
        _ => {
            return Err(input!(
                "`{}` is not a ground; use pec, soil:permittivity=13,conductivity=0.005 or none",
                excerpt(&kind)
            ));
        }
    };
    let mut places = Vec::new();
    for (up, key) in Vec3::AXES.into_iter().zip(["x", "y", "z"]) {
        places.extend(settings.optional_length(key)?.map(|level| ground.at(up, level)));
    }
    ensure!(
        places.len() < 2,
        "a ground takes one of x=, y= and z=, which names the axis that is up"
    );
    settings.finish()?;
    let ground = places.pop().unwrap_or(ground);
    ground.validate().map(|()| Some(ground))
}

/// The text that [`parse_ground`] reads.
impl fmt::Display for Ground {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.permittivity().zip(self.conductivity()) {
            Some((e, s)) => write!(f, "soil:permittivity={e},conductivity={s},")?,
            None => write!(f, "pec:")?,
        }
        write!(f, "{}={}m", self.axis_name(), self.level() + 0.0)
    }
}
