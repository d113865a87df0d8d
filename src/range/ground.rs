//! A ground that is not quite as stated.

use std::borrow::Cow;

use super::tolerances::{Key, Tolerances};
use crate::numeric::random;
use crate::radiation::{Ground, Sources};

impl Tolerances {
    /// The ground with each constant that is in doubt moved by its tolerance. It is lowered, so that
    /// nothing comes to lie under it.
    pub(crate) fn other_grounds(&self, ground: &Ground) -> Vec<Ground> {
        let [level, permittivity, conductivity] = Key::OF_GROUND.map(|key| self.size(key));
        let (up, at) = (ground.up(), ground.level());
        let soils =
            ground.permittivity().zip(ground.conductivity()).into_iter().flat_map(|(e, s)| {
                [Ground::soil(e + permittivity, s), Ground::soil(e, s + conductivity)]
            });
        let all = soils.map(|soil| soil.at(up, at)).chain([ground.at(up, at - level)]);
        all.filter(|other| other != ground).collect()
    }

    /// The sources over the ground of one such range. Its level and constants stay physical.
    pub(crate) fn on_drawn_ground<'a>(&self, sources: &'a Sources, seed: u64) -> Cow<'a, Sources> {
        let Some(ground) = sources.ground().filter(|own| !self.other_grounds(own).is_empty())
        else {
            return Cow::Borrowed(sources);
        };
        let rng = &mut random::stream(seed, 201);
        let [level, permittivity, conductivity] =
            Key::OF_GROUND.map(|key| self.size(key) * random::normal(rng));
        let drawn = ground.permittivity().zip(ground.conductivity()).map_or(ground, |(e, s)| {
            Ground::soil((e + permittivity).max(1.0), (s + conductivity).max(0.0))
        });
        Cow::Owned(sources.clone().with_ground(Some(drawn.at(ground.up(), ground.level() + level))))
    }

    /// A sentence on the tolerances that this ground, or the lack of one, has no use for.
    pub(crate) fn unused_of(&self, ground: Option<Ground>) -> Option<String> {
        let [level, permittivity, conductivity] = Key::OF_GROUND.map(|key| self.get(key).is_some());
        let of_soil = permittivity || conductivity;
        match ground {
            None if level || of_soil => {
                Some("The tolerances of the ground were not used, as there is no --ground.".into())
            }
            Some(ground) if of_soil && !ground.is_soil() => {
                Some("The tolerances of the soil were not used, as the ground is metal.".into())
            }
            _ => None,
        }
    }
}
