//! Searching the text of all files.

use super::perform::Way;
use crate::query::Step;
use crate::tui::model::{Aim, Explorer, Tab, Task};
use crate::tui::text::{Pattern, counted, grouped};

impl Explorer {
    pub(super) fn search_word(&mut self) {
        if let Some(text) = self.word_or_excuse() {
            self.search_for(Pattern { text, is_whole_word: true }, true);
        }
    }

    /// Only while no task runs.
    pub(super) fn search_for(&mut self, pattern: Pattern, goes_there: bool) {
        let program = self.program.clone();
        let find = move || {
            let matches = program.find_all(&pattern).into_iter().map(|span| Step { span, reason: String::new() });
            (matches.collect::<Vec<_>>(), pattern)
        };
        self.start(Task::Errand, find, move |explorer, (matches, pattern)| {
            let count = matches.len();
            explorer.set_places(counted(count, "match"), matches);
            if count == 0 {
                explorer.search = None;
                return explorer.say(format!("No file has `{}`", pattern.text));
            }
            explorer.search = Some(pattern);
            if goes_there {
                explorer.panel.tab = Tab::Places;
                explorer.remember_place();
                explorer.step_through_matches(Way::Forward);
            }
        });
    }

    pub(super) fn step_through_matches(&mut self, way: Way) {
        let (program, matches) = (&self.program, &self.panel.places);
        let here = (program.rank(self.cursor().file), program.offset_of(self.cursor()));
        let order = |step: &Step| (program.rank(step.span.file), step.span.start);
        let index = match way {
            Way::Forward => matches.partition_point(|step| order(step) <= here),
            Way::Backward => matches.partition_point(|step| order(step) < here) + matches.len().saturating_sub(1),
        };
        let Some(index) = index.checked_rem(matches.len()) else { return };
        let (span, count) = (matches[index].span, matches.len());
        self.panel.cursors[Tab::Places as usize].selected = index;
        self.visit(span);
        self.views.aim = Aim::Cursor;
        self.say(format!("Match {} of {}", grouped(index + 1), grouped(count)));
    }
}
