//! The integration tests, in one binary so that FLINT is linked once.

mod cell_files;
mod command_line;
mod documents;
mod elimination;
mod fuzzing;
mod input;
mod limits;
mod orderings;
mod pictures;
mod properties;
mod published;
mod random;
mod studies;
mod support;
mod truth_tables;
