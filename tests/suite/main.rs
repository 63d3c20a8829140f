//! The integration tests, in one binary so that FLINT is linked once.

mod cell_files;
mod command_line;
mod elimination;
mod input;
mod limits;
mod orderings;
mod properties;
mod published;
mod random;
mod support;
mod truth_tables;
