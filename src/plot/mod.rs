//! Pictures of decompositions of the plane.
//!
//! Every mark comes from a cell: a curve is a section, traced by exact root isolation over many
//! points of its sector. So isolated points and cusps appear, which a grid of signs would miss.

mod panel;
mod picture;
mod scene;

pub use picture::{Picture, PlotOptions};
