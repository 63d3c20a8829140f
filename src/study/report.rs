//! The evaluation of result files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::metrics::{correspondence, interval, markup, mean};
use super::records::{Kind, Measurement, Pick, Record};
use super::results;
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

/// A problem that some ordering finishes.
struct Problem {
    record: Record,
    outcomes: Vec<Option<(u64, f64)>>,
}

/// How one chooser fares on one problem. Arrays hold a figure with its own cost, and without.
#[derive(Default)]
struct Fate {
    accuracy: f64,
    time: [f64; 2],
    markup: [f64; 2],
    completed: [f64; 2],
}

const BEST: &str = "virtual best";
const RANDOM: &str = "random";

impl Problem {
    fn time(&self, row: Option<usize>, cost: f64) -> Option<f64> {
        row.and_then(|row| self.outcomes[row])
            .map(|(_, time)| time + cost)
            .filter(|&time| cost == 0.0 || time <= self.record.limit)
    }

    fn best(&self) -> f64 {
        self.outcomes.iter().flatten().map(|outcome| outcome.1).fold(f64::INFINITY, f64::min)
    }

    /// The rows that a chooser takes, with equal chances, and its cost.
    fn rows(&self, chooser: &str) -> (Vec<Option<usize>>, f64) {
        let place =
            |order: &String| self.record.orderings.iter().position(|row| row.order == *order);
        match (chooser, self.record.choices.get(chooser)) {
            (_, Some(pick)) => (vec![pick.order.as_ref().and_then(place)], pick.seconds),
            (BEST, _) => (
                vec![self.outcomes.iter().position(|o| o.is_some_and(|o| o.1 == self.best()))],
                0.0,
            ),
            (RANDOM, _) => ((0..self.outcomes.len()).map(Some).collect(), 0.0),
            _ => (vec![None], 0.0),
        }
    }

    fn fate(&self, chooser: &str, offset: f64) -> Fate {
        let ((rows, cost), mut fate) = (self.rows(chooser), Fate::default());
        let share = 1.0 / rows.len() as f64;
        for row in rows {
            fate.accuracy += share * f64::from(self.time(row, 0.0) == Some(self.best()));
            for (i, time) in [self.time(row, cost), self.time(row, 0.0)].into_iter().enumerate() {
                let charged = time.unwrap_or(2.0 * self.record.limit);
                fate.time[i] += share * charged;
                fate.markup[i] += share * markup(charged, self.best(), offset);
                fate.completed[i] += share * f64::from(time.is_some());
            }
        }
        fate
    }

    /// `22` for `type22-001.txt`.
    fn system_type(&self) -> Option<&str> {
        Some(self.record.name.rsplit('/').next()?.strip_prefix("type")?.split_once('-')?.0)
    }
}

fn figure(value: Option<f64>, decimals: usize) -> String {
    value.map_or_else(|| "-".into(), |value| format!("{value:.decimals$}"))
}

fn strings<const N: usize>(row: [&str; N]) -> Vec<String> {
    row.map(String::from).into()
}

fn merits(problems: &[&Problem], choosers: &[&str], offset: f64) -> Vec<Vec<String>> {
    let row = |&chooser: &&str| {
        let fates = problems.iter().map(|problem| problem.fate(chooser, offset)).collect_vec();
        let column = |of: &dyn Fn(&Fate) -> f64, scale: usize| {
            fates.iter().map(|fate| of(fate) * scale as f64).collect_vec()
        };
        let plain = |values: Vec<f64>, decimals| figure(mean(values), decimals);
        let bounded = |values: Vec<f64>, decimals| {
            let (low, high) = interval(&values).unzip();
            [
                plain(values, decimals),
                format!("{} to {}", figure(low, decimals), figure(high, decimals)),
            ]
        };
        let count = fates.len();
        let mut row = vec![chooser.to_owned()];
        row.extend(bounded(column(&|fate| fate.accuracy, 1), 2));
        row.extend(bounded(column(&|fate| fate.time[0], count), 3));
        row.push(plain(column(&|fate| fate.time[1], count), 3));
        row.extend(bounded(column(&|fate| fate.markup[0], 1), 3));
        row.push(plain(column(&|fate| fate.markup[1], 1), 3));
        row.extend([0, 1].map(|i| plain(column(&|fate| fate.completed[i], count), 0)));
        row
    };
    let headings = [
        "heuristic",
        "accuracy",
        "95%",
        "seconds",
        "95%",
        "no cost",
        "markup",
        "95%",
        "no cost",
        "completed",
        "no cost",
    ];
    [strings(headings)].into_iter().chain(choosers.iter().map(row)).collect()
}

/// Savings against a problem's mean, in percent, over the problems that every ordering finishes.
fn savings(problems: &[Problem], heuristics: &[&str]) -> Vec<Vec<String>> {
    let whole = problems
        .iter()
        .filter(|problem| problem.outcomes.iter().all(Option::is_some))
        .collect_vec();
    let types = whole
        .iter()
        .filter_map(|p| p.system_type())
        .sorted()
        .dedup()
        .map(Some)
        .chain([None])
        .collect_vec();
    let average = |p: &Problem| {
        [0, 1].map(|i| mean(p.outcomes.iter().flatten().map(|o| [o.0 as f64, o.1][i])))
    };
    let saving = |problem: &Problem, heuristic: &str, i: usize| {
        let (rows, cost) = problem.rows(heuristic);
        let (cells, time) = problem.outcomes[rows[0]?]?;
        Some(100.0 * (1.0 - [cells as f64, time + cost][i] / average(problem)[i]?))
    };
    let row = |name: &str, value: &dyn Fn(&Problem, usize) -> Option<f64>, decimals: [usize; 2]| {
        let entries = types.iter().cartesian_product([0, 1]).map(|(kind, i)| {
            let of_type =
                whole.iter().filter(|problem| kind.is_none() || problem.system_type() == *kind);
            figure(mean(of_type.filter_map(|problem| value(problem, i))), decimals[i])
        });
        [name.to_owned()].into_iter().chain(entries).collect_vec()
    };
    let headings = types
        .iter()
        .flat_map(|kind| ["cells", "time"].map(|what| format!("{} {what}", kind.unwrap_or("all"))));
    let mut rows = vec![["heuristic".to_owned()].into_iter().chain(headings).collect()];
    rows.push(row("(mean cells, seconds)", &|problem, i| average(problem)[i], [0, 4]));
    rows.extend(
        heuristics.iter().map(|name| row(name, &|problem, i| saving(problem, name, i), [1, 1])),
    );
    rows
}

/// How often a choice has each rank by cells. Equal counts share the better rank.
fn ranks(problems: &[Problem], heuristics: &[&str]) -> Vec<Vec<String>> {
    const SHOWN: usize = 8;
    let row = |&heuristic: &&str| {
        let (mut counts, mut excess) = ([0; SHOWN + 1], Vec::new());
        for problem in problems {
            let all = || problem.outcomes.iter().flatten().map(|outcome| outcome.0);
            let cells = problem.rows(heuristic).0[0]
                .and_then(|row| problem.outcomes[row])
                .map(|outcome| outcome.0);
            counts[cells.map_or(SHOWN, |cells| {
                all().filter(|&other| other < cells).count().min(SHOWN - 1)
            })] += 1;
            excess.extend(
                cells.zip(all().min()).map(|(cells, least)| (cells as f64 / least as f64).ln()),
            );
        }
        let excess = figure(mean(excess).map(|log| 100.0 * log.exp_m1()), 1);
        [
            vec![heuristic.to_owned()],
            counts.map(|count: usize| count.to_string()).into(),
            vec![excess],
        ]
        .concat()
    };
    let headings = strings([
        "heuristic",
        "1",
        "2",
        "3",
        "4",
        "5",
        "6",
        "7",
        "8 or more",
        "unfinished",
        "% cells above best",
    ]);
    [headings].into_iter().chain(heuristics.iter().map(row)).collect()
}

fn correspondences(problems: &[Problem]) -> Vec<Vec<String>> {
    const NAMES: [&str; 6] = ["card", "sotd", "cells", "seconds", "partial cells", "qe seconds"];
    let values = |m: &Measurement| {
        [
            m.card,
            m.sotd,
            m.cells.map(|n| n as f64),
            m.seconds,
            m.partial_cells.map(|n| n as f64),
            m.qe_seconds,
        ]
    };
    let entry = |i: usize, j: usize| {
        let of_problem = |p: &Problem| {
            correspondence(
                &p.record.orderings.iter().map(|m| (values(m)[i], values(m)[j])).collect_vec(),
            )
        };
        figure(mean(problems.iter().filter_map(of_problem)), 2)
    };
    let rows = (0..NAMES.len()).map(|i| {
        [NAMES[i].to_owned()].into_iter().chain((0..NAMES.len()).map(|j| entry(i, j))).collect()
    });
    [[strings(["measure"]), strings(NAMES)].concat()].into_iter().chain(rows).collect()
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
