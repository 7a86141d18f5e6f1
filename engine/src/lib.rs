//! Text in, problems with ranked fixes out.

mod problem;

pub use problem::{Analysis, Edit, Fix, Limit, Problem};
