//! Tests of the `santoku` binary as a user meets it. They are one executable, since each would take seconds to link.

mod cases;
mod commands;
mod dicing;
mod docs;
#[cfg(unix)]
mod explorer;
mod extraction;
mod generator;
mod impact;
mod layers;
mod mutation;
mod programs;
mod properties;
#[cfg(unix)]
mod pseudo_terminal;
mod reading;
#[cfg(target_os = "linux")]
mod recording;
mod santoku;
#[cfg(unix)]
mod screenshot;
mod targets;
