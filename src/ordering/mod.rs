//! Choosing the variable ordering before the decomposition is built.

mod auto;
mod choice;
mod exhaustive;
mod forecast;
mod heuristics;
mod measures;
mod search;
mod truth_table;

pub use choice::{Candidate, Choice, Score, Step};
pub use heuristics::{Heuristic, heuristic, heuristics};
pub(crate) use measures::{Measure, degree_sum};
pub use search::Search;
