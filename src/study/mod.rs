//! Experiments that compare ordering heuristics on a set of problems.
//!
//! [`run`] measures a folder into a result file, and [`Report`] evaluates such files by the methods
//! of del Río and England (2022), of the two 2014 papers and of Dolzmann, Seidl and Sturm (2004).
//! `docs/studies.md` describes both.

mod charts;
mod generate;
mod measure;
mod metrics;
mod records;
mod render;
mod report;
mod results;
mod run;
mod tables;
mod worker;

pub use generate::{Family, SYSTEM_TYPES};
pub use measure::Worker;
pub use records::{Kind, Record, Settings};
pub use render::Layout;
pub use report::{Report, ReportOptions};
pub use results::Results;
pub use run::{problems, run};
pub use worker::serve;
