//! The steps that events lead to.
//!
//! A step is a function. It is given the parts of the state that it needs, and can change only those that it gets as
//! `&mut`. All else that should follow, it returns as a [`Sequel`], which the explorer routes to further steps. So `g d`
//! becomes:
//!
//! ```text
//! keyboard::press                 changes Typing    returns Perform(Definition)
//! references::go_to_definition    changes nothing   returns Start(Errand, job)
//! the job, on another thread      changes nothing   returns Go(Jump(place))
//! navigation::travel              changes Panes     returns Done
//! ```

pub(super) mod answers;
pub(super) mod command_line;
pub(super) mod completion;
pub(super) mod dicing;
pub(super) mod explaining;
pub(super) mod exporting;
pub(super) mod keyboard;
pub(super) mod lists;
pub(super) mod live;
pub(super) mod motion;
pub(super) mod mouse;
pub(super) mod navigation;
pub(super) mod pointing;
pub(super) mod popups;
pub(super) mod reading;
pub(super) mod references;
pub(super) mod runs;
pub(super) mod search;
mod sequel;
pub(super) mod themes;
pub(super) mod views;
pub(super) mod windows;

pub(super) use sequel::{Job, Sequel, SideEffect};
