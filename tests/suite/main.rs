//! Tests of the `santoku` binary as a user meets it. They are one executable, since each would take seconds to link.

mod cases;
mod layers;
mod santoku;
