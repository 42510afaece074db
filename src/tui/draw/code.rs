//! One line of C, with its syntax colours and the view laid over it.

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::{Canvas, Pen};
use crate::query::Tier;
use crate::source::Span;
use crate::tui::model::{DiceSide, Listing, Membership, OutlinedFile, TextPlace, View, ViewToken, Views};
use crate::tui::settings::Role;
use crate::tui::text::{Glyph, Needle, glyphs, words};

/// A stretch of a line, in bytes, and how it differs from its surroundings.
type Highlight = (Range<usize>, Role);

/// What is laid over a line's syntax colours.
struct Decoration {
    highlights: Vec<Highlight>,
    underlined: Option<Range<usize>>,
}

/// In a list, so many characters are shown before the token that a row is about, where not all fit.
const LEAD_IN: usize = 12;

pub(super) struct CodePainter<'a> {
    pub(super) listing: Listing<'a>,
    pub(super) views: &'a Views,
    pub(super) tab_width: usize,
    /// The code of the selected row, while a list has the focus.
    pub(super) spotlight: Option<Span>,
    pub(super) sought: Option<Needle>,
}

impl CodePainter<'_> {
    /// From cell `left` on. With a `side`, the view is laid over it.
    pub(super) fn source_line(
        &self,
        canvas: &mut Canvas,
        pen: Pen,
        file: &OutlinedFile,
        line: Span,
        left: usize,
        side: Option<DiceSide>,
    ) {
        let text = file.source.slice(line);
        let glyphs: Vec<_> = glyphs(text, self.tab_width)
            .skip_while(|glyph| glyph.cell < left)
            .take_while(|glyph| glyph.cell <= left + pen.room())
            .map(|glyph| Glyph { cell: glyph.cell - left, ..glyph })
            .collect();
        let (Some(first), Some(last)) = (glyphs.first(), glyphs.last()) else { return };
        let seen = first.byte..text.ceil_char_boundary(last.byte + 1);

        let mut highlights = Vec::new();
        if let Some((view, side)) = self.views.shown().zip(side) {
            let visible = Span { start: line.start + seen.start as u32, end: line.start + seen.end as u32, ..line };
            let tokens = self.listing.marks_in(file.source.id).map_or(&[][..], |marks| marks.tokens_in(visible));
            let marked =
                self.listing.marks_in(file.source.id).and_then(|marks| marks.line(file.source.line_of(line.start)));
            highlights = view_highlights(view, side, tokens, marked.map_or(Tier::Further, |it| it.tier), line, text);
        }
        if file.is_inactive(file.source.line_of(line.start)) {
            highlights = vec![(0..text.len(), Role::Inactive)];
        }
        let spotlight = self.spotlight.filter(|span| span.file == line.file);
        let spotlight = spotlight.map(|span| within(span, line));
        let matches = self.sought.as_ref().map_or_else(Vec::new, |needle| {
            let around = text.floor_char_boundary(seen.start.saturating_sub(needle.text.len() + 1))
                ..text.ceil_char_boundary(seen.end + needle.text.len() + 1);
            let found = needle.find_all(&text[around.clone()]).into_iter();
            found.map(|found| around.start + found.start..around.start + found.end).collect()
        });
        highlights.extend(matches.into_iter().map(|found| (found, Role::Match)));
        self.glyphs(canvas, pen, file, line, &glyphs, Decoration { highlights, underlined: spotlight });
    }

    /// The line of `span` without its indentation, as a row of a list shows it.
    pub(super) fn excerpt(&self, canvas: &mut Canvas, mut pen: Pen, span: Span) {
        let Some(file) = self.listing.edition.file(span.file) else { return };
        let Some(line) = file.source.line_span(file.source.line_of(span.start)) else { return };
        let (text, subject) = (file.source.slice(line), within(span, line));
        let mut start = text.len() - text.trim_start().len();
        if subject.start + LEAD_IN.min(subject.len()) > start + pen.room() {
            let earliest = subject.start.saturating_sub(LEAD_IN.min(pen.room() / 3));
            let word = words(text).map(|word| word.start).find(|&at| at >= earliest.max(start));
            let cut = word.map_or(subject.start, |at| at.min(subject.start));
            if cut > start {
                canvas.write(&mut pen, "…", Role::Muted);
                start = cut;
            }
        }
        let glyphs = glyphs(&text[start..], 1).take_while(|glyph| glyph.cell <= pen.room());
        let glyphs: Vec<_> = glyphs.map(|glyph| Glyph { byte: start + glyph.byte, ..glyph }).collect();
        self.glyphs(canvas, pen, file, line, &glyphs, Decoration { highlights: Vec::new(), underlined: Some(subject) });
    }

    /// The gutter's sign for a line, if any of it is marked on this side.
    pub(super) fn sign(&self, file: &OutlinedFile, line: u32, side: DiceSide) -> Option<(&'static str, Role)> {
        let (view, marks) = (self.views.shown()?, self.listing.marks_in(file.source.id)?);
        match marks.line(line).filter(|_| side.shows(Membership::View)) {
            Some(marked) if marked.tier == Tier::Assumed => Some(("┆", Role::Assumed)),
            Some(marked) if view.ranks_runs() => Some((suspicion(marked.tier).0, Role::SuspectMark)),
            Some(_) if view.is_dice() => Some(("▌", Role::SuspectMark)),
            Some(marked) => Some(("▌", if marked.tier <= Tier::Near { Role::Mark } else { Role::FarMark })),
            None => {
                let memberships = marks.tokens_in(file.source.line_span(line)?).iter().map(|token| token.membership);
                Some(if memberships.filter(|&membership| side.shows(membership)).min()? == Membership::Good {
                    GOOD_SIGN
                } else {
                    SHARED_SIGN
                })
            }
        }
    }

    /// The code at `place`, without the view.
    pub(super) fn preview(&self, canvas: &mut Canvas, area: Rect, place: TextPlace) {
        let Some(file) = self.listing.edition.file(place.file) else { return };
        let digits = file.source.line_count().to_string().len();
        for (line, row) in (place.line.saturating_sub(2).max(1)..).zip(area.rows()) {
            let Some(span) = file.source.line_span(line) else { return };
            let mut pen = Pen::on(row);
            canvas.write(&mut pen, &format!(" {line:digits$}  "), Role::Outside);
            self.source_line(canvas, pen, file, span, 0, None);
        }
    }

    /// The last highlight that holds a glyph decides its style.
    fn glyphs(
        &self,
        canvas: &mut Canvas,
        pen: Pen,
        file: &OutlinedFile,
        line: Span,
        glyphs: &[Glyph],
        Decoration { highlights, underlined }: Decoration,
    ) {
        let stretches = canvas.colourer.colour(file.openings.at(line.start as usize), file.source.slice(line));
        for &glyph in glyphs {
            if glyph.cell + glyph.width > pen.room() {
                return canvas.ellipsis(pen, canvas.theme[Role::Muted]);
            }
            let syntax = stretches[..stretches.partition_point(|&(start, _)| start <= glyph.byte)].last();
            let syntax =
                syntax.filter(|(_, role)| *role != Role::Text).map_or(Style::new(), |&(_, role)| canvas.theme[role]);
            let mut style = match highlights.iter().rfind(|(range, _)| range.contains(&glyph.byte)) {
                None => syntax,
                Some(&(_, role @ (Role::Near | Role::Middle | Role::Far | Role::Suspect))) => {
                    syntax.patch(canvas.theme[role])
                }
                Some(&(_, role)) => canvas.theme[role],
            };
            if underlined.as_ref().is_some_and(|range| range.contains(&glyph.byte)) {
                style = style.bold().underlined();
            }
            canvas.put(pen, glyph, style);
        }
    }
}

pub(super) const SHARED_SIGN: (&str, Role) = ("=", Role::Shared);
pub(super) const GOOD_SIGN: (&str, Role) = ("○", Role::Good);

/// For the number of the view's lines in a file, a function or a tier.
pub(super) fn count_role(views: &Views) -> Role {
    if views.shows_dice() { Role::SuspectMark } else { Role::Mark }
}

/// The gutter's bar for suspects of this tier, and their heading.
pub(super) fn suspicion(tier: Tier) -> (&'static str, &'static str) {
    match tier {
        Tier::Criterion | Tier::Direct => ("█", "most suspect"),
        Tier::Near => ("▄", "suspect"),
        Tier::Further => ("▁", "less suspect"),
        Tier::Assumed => ("┆", tier.heading()),
    }
}

fn view_highlights(
    view: &View,
    side: DiceSide,
    tokens: &[ViewToken],
    tier: Tier,
    line: Span,
    text: &str,
) -> Vec<Highlight> {
    let role = |membership| match membership {
        Membership::View if tier == Tier::Assumed => Role::Assumed,
        Membership::View if view.is_dice() || view.ranks_runs() && tier <= Tier::Near => Role::Suspect,
        Membership::View if tier <= Tier::Direct => Role::Near,
        Membership::View if tier == Tier::Near => Role::Middle,
        Membership::View => Role::Far,
        Membership::Shared => Role::Shared,
        Membership::Good => Role::Good,
    };
    let mut highlights = vec![(0..text.len(), Role::Outside)];
    let mut previous: Option<(&ViewToken, usize)> = None;
    for token in tokens.iter().filter(|token| side.shows(token.membership)) {
        let range = within(Span { start: token.start, end: token.end, ..line }, line);
        // Blanks between two marks take the tint too, or a statement would look chopped up.
        if let Some((_, end)) = previous.filter(|(before, _)| before.membership == token.membership)
            && text.get(end..range.start).is_some_and(|gap| gap.trim().is_empty())
        {
            highlights.push((end..range.start, role(token.membership)));
        }
        previous = Some((token, range.end));
        highlights.push((range, role(token.membership)));
    }
    for (spans, membership, role) in [
        (&view.good_criteria, Membership::Good, Role::GoodCriterion),
        (&view.criteria, Membership::View, Role::Criterion),
    ] {
        let later = &spans[spans.partition_point(|span| (span.file, span.end) <= (line.file, line.start))..];
        let on_line =
            later.iter().take_while(|span| span.file == line.file && span.start < line.end && side.shows(membership));
        highlights.extend(on_line.map(|&span| (within(span, line), role)));
    }
    highlights
}

/// The bytes of `line` that `span` covers.
fn within(span: Span, line: Span) -> Range<usize> {
    let offset = |at: u32| (at.clamp(line.start, line.end) - line.start) as usize;
    offset(span.start)..offset(span.end)
}
