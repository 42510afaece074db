//! Searching the text of all files.

use super::perform::Course;
use crate::query::Step;
use crate::tui::model::{CursorAim, Explorer, Tab, Task};
use crate::tui::text::{Needle, counted, grouped};

impl Explorer {
    pub(super) fn search_word(&mut self) {
        if let Some(text) = self.word_or_excuse() {
            self.search_for(Needle { text, is_whole_word: true }, true);
        }
    }

    /// Only while no task runs.
    pub(super) fn search_for(&mut self, needle: Needle, goes_there: bool) {
        let revision = self.revision.clone();
        let find = move || {
            let matches = revision.find_all(&needle).into_iter().map(|span| Step { span, reason: String::new() });
            (matches.collect::<Vec<_>>(), needle)
        };
        self.start(Task::Errand, find, move |explorer, (matches, needle)| {
            let count = matches.len();
            explorer.set_places(counted(count, "match"), matches);
            if count == 0 {
                explorer.search = None;
                return explorer.say(format!("No file has `{}`", needle.text));
            }
            explorer.search = Some(needle);
            if goes_there {
                explorer.panel.tab = Tab::Places;
                explorer.remember_place();
                explorer.step_through_matches(Course::Forward);
            }
        });
    }

    pub(super) fn step_through_matches(&mut self, course: Course) {
        let (revision, matches) = (&self.revision, &self.panel.places);
        let here = (revision.rank(self.cursor().file), revision.offset_of(self.cursor()));
        let order = |step: &Step| (revision.rank(step.span.file), step.span.start);
        let index = match course {
            Course::Forward => matches.partition_point(|step| order(step) <= here),
            Course::Backward => matches.partition_point(|step| order(step) < here) + matches.len().saturating_sub(1),
        };
        let Some(index) = index.checked_rem(matches.len()) else { return };
        let (span, count) = (matches[index].span, matches.len());
        self.panel.cursors[Tab::Places as usize].selected = index;
        self.visit(span);
        self.views.aim = CursorAim::Cursor;
        self.say(format!("Match {} of {}", grouped(index + 1), grouped(count)));
    }
}
