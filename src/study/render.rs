//! A report as text, CSV, Markdown or one HTML page.

use std::path::Path;

use itertools::Itertools;

use super::Report;
use super::charts::{survival, versus};
use crate::cad::AtomicFile;
use crate::error::{Error, InputError};
use crate::markup::escape;

/// The form of a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Aligned columns.
    Text,
    /// One line for each figure: table, row, column, value.
    Csv,
    /// Markdown tables.
    Markdown,
    /// A page with the tables and two plots, which needs no other file.
    Html,
}

impl std::str::FromStr for Layout {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        match name {
            "text" | "txt" => Ok(Self::Text),
            "csv" => Ok(Self::Csv),
            "markdown" | "md" => Ok(Self::Markdown),
            "html" => Ok(Self::Html),
            _ => Err(InputError::new("the layouts are text, csv, markdown and html")),
        }
    }
}

const STYLE: &str = "body{font:15px system-ui,sans-serif;margin:2em auto;max-width:85em;padding:0 1em;color:#222}\
table{border-collapse:collapse}td,th{padding:.2em .7em;text-align:right;white-space:nowrap}\
td:first-child,th:first-child{text-align:left}th{border-bottom:1px solid #888}\
tr:nth-child(even){background:#f3f3f3}div{overflow-x:auto}svg{max-width:100%;font-size:12px}";

fn aligned(rows: &[Vec<String>]) -> String {
    let widths = (0..rows[0].len())
        .map(|i| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0))
        .collect_vec();
    let entry = |(i, (text, &width)): (usize, (&String, &usize))| {
        if i == 0 { format!("{text:<width$}") } else { format!("{text:>width$}") }
    };
    rows.iter()
        .map(|row| row.iter().zip(&widths).enumerate().map(entry).join("  ") + "\n")
        .collect()
}

fn markdown(rows: &[Vec<String>]) -> String {
    let line = |row: &Vec<String>| {
        format!("| {} |\n", row.iter().map(|text| escape(text).replace('|', "\\|")).join(" | "))
    };
    format!(
        "{}|---{}|\n{}",
        line(&rows[0]),
        "|--:".repeat(rows[0].len() - 1),
        rows[1..].iter().map(line).join("")
    )
}

fn html(rows: &[Vec<String>]) -> String {
    let line = |(i, row): (usize, &Vec<String>)| {
        let tag = if i == 0 { "th" } else { "td" };
        format!(
            "<tr>{}</tr>\n",
            row.iter().map(|text| format!("<{tag}>{}</{tag}>", escape(text))).join("")
        )
    };
    format!("<div><table>\n{}</table></div>\n", rows.iter().enumerate().map(line).join(""))
}

impl Report {
    fn csv(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let mut write = |fields: [&str; 4]| writer.write_record(fields).expect("a vector grows");
        write(["table", "row", "column", "value"]);
        for (title, rows) in &self.sections {
            // A column that qualifies a figure is named after it.
            let is_figure = |heading: &&String| !["95%", "no cost"].contains(&heading.as_str());
            let column = |i: usize| {
                [rows[0][..=i].iter().rfind(is_figure), Some(&rows[0][i])]
                    .into_iter()
                    .flatten()
                    .dedup()
                    .join(" ")
            };
            let skipped = usize::from(rows[0][0] != "read");
            for (row, i) in rows[1..].iter().cartesian_product(skipped..rows[0].len()) {
                // A spreadsheet must not take a name for a formula.
                let name = format!(
                    "{}{}",
                    if row[0].starts_with(['=', '+', '-', '@']) { "'" } else { "" },
                    row[0]
                );
                write([title, if skipped == 1 { &name } else { "" }, &column(i), &row[i]]);
            }
        }
        String::from_utf8_lossy(&writer.into_inner().expect("a vector grows")).into_owned()
    }

    /// The whole report.
    pub fn render(&self, layout: Layout) -> String {
        let sections = self.sections.iter();
        match layout {
            Layout::Text => {
                sections.map(|(title, rows)| format!("{title}\n{}", aligned(rows))).join("\n")
            }
            Layout::Csv => self.csv(),
            Layout::Markdown => {
                sections.map(|(title, rows)| format!("## {title}\n\n{}", markdown(rows))).join("\n")
            }
            Layout::Html => format!(
                "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>cadlift study</title><style>{STYLE}</style>\n\
                 <h1>cadlift study</h1>\n{}{}{}</html>\n",
                survival(self),
                versus(self).unwrap_or_default(),
                sections
                    .map(|(title, rows)| format!("<h2>{}</h2>\n{}", escape(title), html(rows)))
                    .join(""),
            ),
        }
    }

    /// Writes the report to a file, which appears whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>, layout: Layout) -> Result<(), Error> {
        Ok(AtomicFile::write(path.as_ref(), self.render(layout).as_bytes())?)
    }
}
