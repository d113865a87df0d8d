//! `--ground`.

use std::borrow::Cow;

use super::console::Console;
use crate::formats::{Model, parse_ground};
use crate::{Frequency, Ground, Result, Sources};

/// The ground under the antenna.
#[derive(clap::Args)]
pub struct Floor {
    /// The ground under the antenna: pec for metal, soil:permittivity=13,conductivity=0.005 in S/m, or none.
    /// It lies at z=0m unless z= moves it, or y= puts y up [default: a model's own; else none]
    #[arg(long, value_name = "GROUND")]
    ground: Option<String>,
}

impl Floor {
    pub fn at(&self, frequency: Frequency) -> Result<Option<Ground>> {
        self.ground.as_ref().map_or(Ok(None), |text| parse_ground(text, frequency))
    }

    /// The sources over the ground that was asked for, or else over their own.
    pub fn under_sources(&self, sources: Sources, console: &Console) -> Result<Sources> {
        let (own, wanted) = (sources.ground(), self.at(sources.frequency())?);
        if self.ground.is_none() || own == wanted {
            return Ok(sources);
        }
        if let Some(own) = own {
            console.warn(format_args!("The currents were found over {own}, and still hold that ground's effect on the antenna. Only the wave that it reflects is {}.", if wanted.is_some() { "replaced" } else { "taken away" }));
        }
        wanted.into_iter().try_fold(sources.in_free_space(), Sources::over)
    }

    /// The same for any model.
    pub fn under<'a>(&self, model: &'a Model, console: &Console) -> Result<Cow<'a, Model>> {
        if self.ground.is_none() || self.at(model.frequency())? == model.ground() {
            return Ok(Cow::Borrowed(model));
        }
        let sources = self.under_sources(model.sources()?.into_owned(), console)?;
        Ok(Cow::Owned(Model::Sources(sources)))
    }
}
