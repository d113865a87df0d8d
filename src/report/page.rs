//! A self-contained HTML page. All text goes in through `escape`, so it stays text.

use std::fmt::Write;

use base64::Engine;
use rayon::prelude::*;

use super::plot::{Chart, Map};
use crate::Result;
use crate::warning::{Trust, Warning};

/// A figure, and the words that stand for it when it cannot be seen.
pub(super) enum Figure {
    Chart(String, Chart),
    Map(String, Map),
}

impl Figure {
    fn html(&self) -> Result<String> {
        let (class, text, kind, bytes) = match self {
            Self::Chart(text, chart) => ("chart", text, "svg+xml", chart.svg()?.into_bytes()),
            Self::Map(text, map) => ("map", text, "png", map.png()?),
        };
        let data = base64::engine::general_purpose::STANDARD.encode(bytes);
        Ok(format!(
            "<img class=\"{class}\" alt=\"{}\" src=\"data:image/{kind};base64,{data}\">\n",
            escape(text)
        ))
    }
}

pub(super) struct Page(String);

impl Page {
    pub fn new(title: &str, subtitle: &str) -> Self {
        let (title, subtitle, style) = (escape(title), escape(subtitle), include_str!("style.css"));
        Self(format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}: {subtitle}</title>\n<style>\n{style}</style>\n</head>\n<body>\n\
             <h1>{title}</h1>\n<p class=\"subtitle\">{subtitle}</p>\n"
        ))
    }

    /// The outcome, in a style such as `ok` or `fault`.
    pub fn banner(&mut self, style: &str, heading: &str, text: &str) {
        let _ = writeln!(
            self.0,
            "<section class=\"verdict {style}\">\n<h2>{}</h2>\n<p>{}</p>\n</section>",
            escape(heading),
            escape(text)
        );
    }

    /// The verdict, what it means here, and the warnings behind it.
    pub fn verdict(&mut self, trust: Trust, meaning: &str, warnings: &[Warning]) {
        let _ = writeln!(
            self.0,
            "<section class=\"verdict {trust}\">\n<h2>Trust: {trust}</h2>\n<p>{}</p>\n<ul>",
            escape(meaning)
        );
        for Warning { trust, message, .. } in warnings {
            let tag = if *trust == Trust::Ok { "note".to_owned() } else { trust.to_string() };
            let _ = writeln!(
                self.0,
                "<li><span class=\"tag {trust}\">{tag}</span> {}</li>",
                escape(message)
            );
        }
        self.0.push_str("</ul>\n</section>\n");
    }

    /// Headline numbers, each under its name.
    pub fn facts(&mut self, facts: &[(&str, String)]) {
        self.0.push_str("<dl>\n");
        for (name, value) in facts {
            let _ =
                writeln!(self.0, "<div><dt>{}</dt><dd>{}</dd></div>", escape(name), escape(value));
        }
        self.0.push_str("</dl>\n");
    }

    pub fn section(&mut self, heading: &str, text: &str) {
        let _ = writeln!(self.0, "<h2>{}</h2>\n<p>{}</p>", escape(heading), escape(text));
    }

    pub fn figures(&mut self, figures: &[Figure]) -> Result<()> {
        let images: Vec<String> = figures.par_iter().map(Figure::html).collect::<Result<_>>()?;
        let _ = writeln!(self.0, "<div class=\"figures\">\n{}</div>", images.concat());
        Ok(())
    }

    /// A table whose rows each have a style, such as `doubtful`, or none.
    pub fn table(
        &mut self,
        header: &[&str],
        rows: impl IntoIterator<Item = (&'static str, Vec<String>)>,
    ) {
        let cells = |tag: &str, cells: &mut dyn Iterator<Item = &str>| {
            cells.map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect::<String>()
        };
        let _ = writeln!(self.0, "<table>\n<tr>{}</tr>", cells("th", &mut header.iter().copied()));
        for (class, row) in rows {
            let _ = writeln!(
                self.0,
                "<tr class=\"{class}\">{}</tr>",
                cells("td", &mut row.iter().map(String::as_str))
            );
        }
        self.0.push_str("</table>\n");
    }

    pub fn finish(self) -> String {
        format!(
            "{}<footer>huygens {}</footer>\n</body>\n</html>\n",
            self.0,
            env!("CARGO_PKG_VERSION")
        )
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}
