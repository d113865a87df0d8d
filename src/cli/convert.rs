//! `huygens convert`.

use std::path::PathBuf;

use crate::formats::{Content, Export, Format, Gain, Model, Output, parse_surface};
use crate::inverse::reference_wave::{Separation, remove_reference};
use crate::{Error, Result, Scan, Vec3, WarningCode};

use super::console::Console;
use super::ground::Floor;
use super::options::{Basis, Gating, Reading};

const AXES: [&str; 6] = ["x", "y", "z", "-x", "-y", "-z"];

/// Write a scan, a pattern or a model in another format
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  huygens convert horn/farfield.csv horn.cut --polarisation ludwig3"
)]
pub struct Arguments {
    /// Any file that huygens reads, or a folder of Touchstone files; its content tells its format
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write: .csv, .cut, .sph, .ffs, .ffd, .ffe, .efe, .hfe, .nfd, .msi, .npy or .vtk
    out: PathBuf,
    /// The file of the phase, if IN holds only the magnitudes
    #[arg(long, value_name = "FILE")]
    phase: Option<PathBuf>,
    /// IN holds the magnitudes of the antenna's field plus this reference wave, which is known with its
    /// phase at the same points of a plane: write the antenna's field alone, with its phase
    #[arg(long, value_name = "SCAN", conflicts_with_all = ["phase", "gate"])]
    reference_wave: Option<PathBuf>,
    /// How the field is told from the reference: semi-weak, weak, zero-shifting or off-axis
    #[arg(long, value_name = "NAME", default_value = "semi-weak")]
    separation: Separation,
    /// The box on which a model's E and H are written, as box:width=W,height=H,depth=D with x=, y=, z=
    /// [default: half a wavelength around its currents]
    #[arg(long = "box", id = "box", value_name = "SURFACE")]
    around: Option<String>,
    /// The gain that an .msi states, such as 17.5dBi [default: the directivity]
    #[arg(long, value_name = "G", allow_hyphen_values = true)]
    gain: Option<Gain>,
    /// The axis that is up in an .msi [default: y for a beam near the z axis, else z]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true, value_parser = AXES)]
    up: Option<String>,
    #[command(flatten)]
    ground: Floor,
    #[command(flatten)]
    basis: Basis,
    #[command(flatten)]
    gating: Gating,
    #[command(flatten)]
    reading: Reading,
}

impl Arguments {
    fn export(&self, format: Format, content: &Content, console: &Console) -> Result<Export> {
        let (frequency, is_model) = match content {
            Content::Models(models) => (models.first().map(Model::frequency), true),
            Content::Scans(scans) => (scans.first().map(Scan::frequency), false),
        };
        let is_boxed = is_model && matches!(format, Format::Efe | Format::Hfe | Format::Nfd);
        console.unused_if(
            !is_boxed,
            "--box",
            "it is for a model that is written as .efe, .hfe or .nfd",
        );
        for flag in ["--gain", "--up"] {
            console.unused_if(format != Format::Msi, flag, "it is for an .msi");
        }
        let mut export =
            Export::new(format).name(self.out.file_stem().unwrap_or_default().to_string_lossy());
        if let Some((around, frequency)) = self.around.as_ref().zip(frequency) {
            export = export.around(parse_surface(around, frequency)?);
        }
        if let Some((gain, frequency)) = self.gain.as_ref().zip(frequency) {
            export = export.gain(gain.dbi(frequency)?);
        }
        if let Some(index) = AXES.iter().position(|axis| Some(*axis) == self.up.as_deref()) {
            export = export
                .up([Vec3::X, Vec3::Y, Vec3::Z][index % 3] * if index < 3 { 1.0 } else { -1.0 });
        }
        Ok(export)
    }

    pub fn run(self, console: &Console) -> Result<()> {
        let format = Format::of(&self.out).ok_or_else(|| {
            Error::Input(format!(
                "{} must end in .csv, .cut, .sph, .ffs, .ffd, .ffe, .efe, .hfe, .nfd, .msi, .npy or .vtk",
                self.out.display()
            ))
        })?;
        let mut output = Output::protecting(
            [&self.input].into_iter().chain(&self.phase).chain(&self.reference_wave),
        );
        output.check(&self.out)?;
        self.basis.mention_unused(format, console);
        console.unused_if(
            self.reference_wave.is_none(),
            "--separation",
            "there is no --reference-wave",
        );
        let content = self.reading.with(console, |reader| {
            if let Some(reference) = &self.reference_wave {
                let (sum, reference) = (reader.scan(&self.input)?, reader.scan(reference)?);
                [&sum, &reference].iter().for_each(|scan| console.warnings(&scan.warnings()));
                return Ok(Content::Scans(vec![remove_reference(
                    &sum,
                    &reference,
                    self.separation,
                )?]));
            }
            match (reader.clone().gate(self.gating.gate), &self.phase) {
                (reader, None) => reader.content_for(&self.input, format),
                (reader, Some(phase)) => {
                    Ok(Content::Scans(reader.sweep(&[&self.input, phase])?.concat()))
                }
            }
        })?;
        console.unused_if(matches!(content, Content::Scans(_)), "--ground", "it is for a model");
        let content = match content {
            Content::Models(models) => {
                let under = |model| Ok(self.ground.under(model, console)?.into_owned());
                Content::Models(models.iter().map(under).collect::<Result<_>>()?)
            }
            scans => scans,
        };
        let export = self.export(format, &content, console)?;
        let (mut written, scans) = match content {
            Content::Models(models)
                if !self.basis.is_set()
                    || matches!(
                        format,
                        Format::Sph
                            | Format::Vtk
                            | Format::Efe
                            | Format::Hfe
                            | Format::Nfd
                            | Format::Msi
                    ) =>
            {
                (export.models(&models)?, Vec::new())
            }
            content => {
                let scans = match content {
                    Content::Models(models) => {
                        models.iter().map(Model::far_field).collect::<Result<_>>()?
                    }
                    Content::Scans(scans) => scans,
                };
                let scans: Vec<Scan> =
                    scans.into_iter().map(|scan| self.basis.apply(scan)).collect::<Result<_>>()?;
                (export.scans(&scans)?, scans)
            }
        };
        let beside: String = written
            .companions
            .iter()
            .map(|file| format!(" and {}", self.out.with_extension(file.0).display()))
            .collect();
        let notes = std::mem::take(&mut written.warnings);
        output.add_written(&self.out, written)?;
        super::machine::commit(output)?;
        let mut warnings: Vec<_> = scans.iter().flat_map(Scan::warnings).chain(notes).collect();
        // Every frequency went through the same gate, so the middle one speaks for all.
        let gate = scans
            .get(scans.len() / 2)
            .into_iter()
            .flat_map(Scan::warnings)
            .find(|note| note.code == WarningCode::Corrected);
        warnings.retain(|warning| warning.code != WarningCode::Corrected);
        warnings.extend(gate);
        let mut seen = std::collections::HashSet::new();
        warnings.retain(|warning| seen.insert(warning.message.clone()));
        console.warnings(&warnings);
        for scan in &scans {
            if let (Some(power), Some(directivity)) =
                (scan.radiated_power(), scan.directivity_dbi())
            {
                console
                    .say(format_args!("{}: {power:.4e} W, {directivity:.3} dBi", scan.frequency()));
            }
        }
        console.say(format_args!("Wrote {}{beside}", self.out.display()));
        Ok(())
    }
}
