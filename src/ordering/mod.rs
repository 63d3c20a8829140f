//! Choosing the variable ordering before the decomposition is built.

mod choice;
mod exhaustive;
mod heuristics;
mod measures;
mod sampling;
mod search;
mod truth_table;

pub use choice::{Candidate, Choice, Score, Step};
pub use heuristics::{Heuristic, heuristic, heuristics};
pub(crate) use measures::{Measure, degree_sum};
pub use search::Search;
