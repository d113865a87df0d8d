//! A claim of the thesis, and the verdict that it is expected to get.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use huygens::Result;

use crate::evidence::{Evidence, Verdict};

pub const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Claim {
    /// The file that states it.
    pub file: &'static str,
    /// Where the thesis makes it.
    pub thesis: &'static str,
    /// The kind of field and of sources that it is tested on.
    pub setting: &'static str,
    /// The published verdict, which the evidence must bear out.
    pub verdict: Verdict,
    pub examine: fn(&mut Evidence) -> Result<()>,
}

impl Claim {
    /// Such as `sampling/half_wavelength`.
    pub fn id(&self) -> String {
        self.file["theorems/".len()..].trim_end_matches(".rs").replace('\\', "/")
    }

    /// The comment at the head of its file, in Markdown.
    pub fn statement(&self) -> String {
        let source = std::fs::read_to_string(format!("{PROJECT}/{}", self.file)).unwrap();
        let lines = source.lines().map_while(|line| line.strip_prefix("//!"));
        lines.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect::<Vec<_>>().join("\n")
    }

    /// The evidence, gathered once for the claim's own test and the report.
    pub fn evidence(&self) -> Evidence {
        type Slot = Arc<std::sync::OnceLock<Evidence>>;
        static GATHERED: Mutex<BTreeMap<&str, Slot>> = Mutex::new(BTreeMap::new());
        let slot = GATHERED.lock().unwrap().entry(self.file).or_default().clone();
        let gather = || {
            let mut evidence = Evidence::default();
            (self.examine)(&mut evidence).unwrap();
            evidence
        };
        slot.get_or_init(gather).clone()
    }

    #[track_caller]
    pub fn verify(&self) {
        let evidence = self.evidence();
        let problems = evidence.problems();
        assert!(problems.is_empty(), "{}", problems.join("\n"));
        assert!(evidence.can_fail(), "nothing shows that this test can fail");
        assert_eq!(evidence.verdict(), self.verdict);
    }
}
