//! A short name for a job, which changes with anything that its result depends on.

use super::settings::Settings;

impl Settings {
    /// FNV-1a over words, which is the same on every machine.
    pub fn fingerprint(&self) -> String {
        let mut hash = 0xCBF2_9CE4_8422_2325_u64;
        let mut add =
            |word: u64| hash = ((hash ^ word).wrapping_mul(0x0100_0000_01B3)).rotate_left(23);
        let Self {
            scans,
            surface,
            surroundings,
            currents,
            method,
            choices,
            probes,
            operator,
            rule,
            seed,
            floor,
            start,
            accuracy,
            error_bars,
            correct,
            range,
            known,
            turn,
            neighbours: _,
            memory: _,
            recipe: _,
        } = self;
        let mut words = format!(
            "{:?}{:?}",
            (env!("CARGO_PKG_VERSION"), surface, currents, method, probes, operator, rule, seed),
            (floor, start, accuracy, error_bars, correct, range, known, turn)
        );
        words +=
            &format!("{:?}", (&choices.start, choices.cutoff, choices.filter, choices.defocus));
        words += &format!("{surroundings:?}");
        for scan in scans.iter().chain(&choices.aside) {
            let points = scan.points();
            words += &format!(
                "{:?}",
                (scan.frequency(), points.coordinates(), points.components(), scan.phased())
            );
            let values = scan
                .values()
                .iter()
                .flat_map(|value| value.map_or([f64::MAX; 2], |value| [value.re, value.im]));
            let axes = points.probe_axes().iter().flat_map(|axis| axis.to_array());
            let others = [points.rows().as_flattened(), points.times(), scan.weights()]
                .into_iter()
                .flatten();
            values.chain(axes).chain(others.copied()).for_each(|number| add(number.to_bits()));
            scan.phase_groups().iter().for_each(|&group| add(group as u64));
        }
        words.bytes().for_each(|byte| add(byte.into()));
        format!("{hash:016x}")
    }
}
