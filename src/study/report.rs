//! The evaluation of result files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::records::{Kind, Pick, Record};
use super::results;
use super::tables::{BEST, Problem, RANDOM, correspondences, merits, ranks, savings};
use crate::error::{Error, InputError};

/// How a study is evaluated.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The seconds that the markup adds to both times. The 2022 paper has 1.
    pub offset: f64,
    /// A problem is hard if its best ordering takes more seconds than this. Without it, the slowest
    /// tenth is.
    pub hard: Option<f64>,
    /// CSV files with other programs' choices: `problem`, `heuristic`, `order` and, if known, `seconds`.
    pub choices: Vec<PathBuf>,
    /// The two heuristics that are plotted against each other.
    pub versus: Option<(String, String)>,
}

impl Default for ReportOptions {
    fn default() -> Self {
        Self { offset: 0.01, hard: None, choices: Vec::new(), versus: None }
    }
}

/// A title and a table, whose first row has the headings.
pub(super) type Section = (String, Vec<Vec<String>>);

/// The tables and the plots of a study.
#[derive(Debug)]
pub struct Report {
    pub(super) sections: Vec<Section>,
    /// For each heuristic, its time on each problem with its cost, if it finished.
    pub(super) times: BTreeMap<String, Vec<Option<f64>>>,
    pub(super) problems: Vec<String>,
    pub(super) versus: Option<(String, String)>,
}

fn add_choices(records: &mut [Record], path: &Path) -> Result<(), Error> {
    #[derive(serde::Deserialize)]
    struct Line {
        problem: String,
        heuristic: String,
        order: String,
        seconds: Option<f64>,
    }
    let text = crate::parse::decode(&std::fs::read(path)?)?;
    let first = text.lines().next().unwrap_or_default();
    let delimiter =
        [b';', b'\t'].into_iter().find(|&byte| first.contains(char::from(byte))).unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    for (number, line) in (2..).zip(reader.deserialize::<Line>()) {
        let shown = text.lines().nth(number - 1).unwrap_or_default();
        let fault = |cause: &str| {
            InputError::in_line(number, shown, 1, format!("{}: {cause}", path.display()))
        };
        let line = line.map_err(|error| fault(&error.to_string()))?;
        let record = records
            .iter_mut()
            .find(|record| record.name == line.problem)
            .ok_or_else(|| fault("the study has no such problem"))?;
        let spellings = [crate::parse::split_names(&line.order, &[',', '>']).join(">"), line.order];
        let order = spellings
            .into_iter()
            .find(|order| record.orderings.iter().any(|row| row.order == *order));
        if order.is_none() && record.error.is_none() {
            return Err(fault("the problem has no such ordering").into());
        } else if record
            .choices
            .insert(line.heuristic, Pick { order, seconds: line.seconds.unwrap_or(0.0) })
            .is_some()
        {
            return Err(fault("that heuristic has a choice for this problem already").into());
        }
    }
    Ok(())
}

impl Report {
    /// Reads result files, which must have the same settings.
    pub fn new(files: &[PathBuf], options: &ReportOptions) -> Result<Self, Error> {
        let read: Vec<_> = files.iter().map(|path| results::read(path)).try_collect()?;
        if let Some(other) = read.iter().position(|(settings, _)| *settings != read[0].0) {
            let (a, b) = (files[0].display(), files[other].display());
            return Err(
                InputError::new(format!("{a} and {b} were made with different settings")).into()
            );
        }
        let kind = read.first().map_or(Kind::Cad, |(settings, _)| settings.kind);
        let records = read
            .into_iter()
            .flat_map(|(_, records)| records)
            .unique_by(|record| record.name.clone());
        let mut records = records.sorted_by(|a, b| a.name.cmp(&b.name)).collect_vec();
        options.choices.iter().try_for_each(|path| add_choices(&mut records, path))?;
        let (total, bad) =
            (records.len(), records.iter().filter(|record| record.error.is_some()).count());
        let outcomes = |record: Record| Problem {
            outcomes: record.orderings.iter().map(|m| m.outcome(kind)).collect(),
            record,
        };
        let finished = records
            .into_iter()
            .map(outcomes)
            .filter(|p| p.outcomes.iter().any(Option::is_some))
            .collect_vec();
        let usable = finished.len();
        let counts =
            |p: &Problem| p.outcomes.iter().map(|outcome| outcome.map(|o| o.0)).collect_vec();
        let problems = finished.into_iter().unique_by(counts).collect_vec();
        let heuristics = problems
            .iter()
            .flat_map(|p| p.record.choices.keys())
            .map(String::as_str)
            .sorted()
            .dedup()
            .collect_vec();
        let mut asked = options.versus.iter().flat_map(|(a, b)| [a, b]);
        if let Some(name) = asked.find(|name| !heuristics.contains(&name.as_str())) {
            return Err(InputError::new(format!("the study has no heuristic `{name}`")).into());
        }
        let choosers = [&heuristics[..], &[BEST, RANDOM]].concat();
        let by_time = problems.iter().sorted_by(|a, b| b.best().total_cmp(&a.best())).collect_vec();
        let hard = options.hard.map_or(problems.len().div_ceil(10), |limit| {
            by_time.partition_point(|p| p.best() > limit)
        });
        let tally = [
            ("read", total),
            ("bad", bad),
            ("unfinished", total - bad - usable),
            ("repeats", usable - problems.len()),
            ("evaluated", problems.len()),
        ];
        let sections = vec![
            (
                "Problems".into(),
                vec![tally.map(|t| t.0.into()).into(), tally.map(|t| t.1.to_string()).into()],
            ),
            (
                format!("Heuristics, with a markup offset of {} s", options.offset),
                merits(&by_time, &choosers, options.offset),
            ),
            (
                format!("The {hard} hardest problems"),
                merits(&by_time[..hard], &choosers, options.offset),
            ),
            (
                "Savings in cells and in net time, in percent of a problem's mean".into(),
                savings(&problems, &heuristics),
            ),
            ("Ranks of the choices by cells".into(), ranks(&problems, &heuristics)),
            ("Degrees of correspondence".into(), correspondences(&problems)),
        ];
        let times = |name: &str| {
            problems.iter().map(|p| p.time(p.rows(name).0[0], p.rows(name).1)).collect()
        };
        let preferred = heuristics
            .iter()
            .sorted_by_key(|name| !["auto", "gmods"].contains(name))
            .map(|&name| name.to_owned());
        Ok(Self {
            sections,
            times: choosers
                .iter()
                .filter(|&&name| name != RANDOM)
                .map(|&name| (name.to_owned(), times(name)))
                .collect(),
            problems: problems.iter().map(|problem| problem.record.name.clone()).collect(),
            versus: options.versus.clone().or_else(|| preferred.take(2).collect_tuple()),
        })
    }
}
