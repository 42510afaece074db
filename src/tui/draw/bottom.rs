//! The last line: the prompt, or else a notice, or else the hints.

use ratatui::layout::Rect;

use super::{Canvas, HintPainter, Pen};
use crate::tui::model::{Build, Notice, Popup, PromptKind, ScreenLayout};
use crate::tui::settings::Role;

pub(super) struct BottomPainter<'a> {
    pub(super) hints: HintPainter<'a>,
    pub(super) popup: Option<&'a Popup>,
    pub(super) notice: Option<&'a Notice>,
    pub(super) build: &'a Build,
}

const LONGEST_NOTICE: usize = 6;

impl BottomPainter<'_> {
    pub(super) fn paint(&self, canvas: &mut Canvas, layout: &ScreenLayout) {
        match (self.popup, self.notice, self.build) {
            (Some(Popup::Prompt(prompt)), ..) => {
                let mut pen = Pen::on(layout.hints);
                canvas.write(&mut pen, if prompt.kind == PromptKind::Command { ":" } else { "/" }, Role::Accent);
                canvas.text_input(pen, &prompt.input);
            }
            (_, Some(notice), _) => self.notice(canvas, layout, &notice.text, notice.role),
            (.., Build::Failed(error)) => self.notice(canvas, layout, error, Role::Error),
            _ => self.hints.paint(canvas, layout.hints),
        }
    }

    /// One that is too long for the bottom line goes above the status, so that none of it is lost.
    fn notice(&self, canvas: &mut Canvas, layout: &ScreenLayout, text: &str, role: Role) {
        let lines = textwrap::wrap(text, usize::from(layout.hints.width).saturating_sub(2).max(1));
        let mut area = layout.hints;
        if lines.len() > 1 {
            self.hints.paint(canvas, layout.hints);
            let height = (lines.len().min(LONGEST_NOTICE) as u16).min(layout.legend.y);
            area = Rect { y: layout.legend.y - height, height, ..area };
            canvas.clear(area, Role::Popup);
        }
        for (line, row) in lines.iter().zip(area.rows()) {
            canvas.write(&mut Pen::on(row), &format!(" {line}"), role);
        }
    }
}
