//! Macro expansion.
//!
//! A macro's replacement is pushed on `pending`, and read again from there before the file goes on. The macro
//! is *active* until a token from beneath its replacement is read. An argument or the operands of a directive are
//! expanded *in isolation*: on the same stack, above a floor that reading does not pass.

use std::ops::Range;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Preprocessor;
use super::define::{BodyItem, Macro, Parameters};
use super::scan::tokens_of;
use crate::syntax::lexeme::{Lead, Lexeme, NameMark, extent};
use crate::syntax::{Reach, limits};

/// Stands in for an expansion that was given up. No lexer yields it, so it costs its declaration.
pub(in crate::syntax) const ABANDONED_EXPANSION: &str = "@expansion";

const USUAL_ARGUMENT_TOKENS: usize = 16;

/// An expansion has passed a limit.
pub(super) struct TooLarge;

#[derive(Default)]
pub(super) struct Expansion {
    /// The next token is the last.
    pending: Vec<Lexeme>,
    /// Each active macro, and the length of `pending` beneath its replacement.
    active: Vec<(usize, usize)>,
    floor: Option<Floor>,
    nesting: usize,
    /// What the outermost use has taken from the file, and the work that was done before it began.
    written: Vec<Lexeme>,
    work_before: usize,
    /// How many uses of macros were noted before it.
    pub(super) uses_before: usize,
    pub(super) is_in_condition: bool,
}

#[derive(Clone, Copy, Default)]
struct Floor {
    pending: usize,
    active: usize,
}

/// The arguments of one use.
#[derive(Default)]
struct MacroArguments {
    /// From parenthesis to parenthesis.
    tokens: Vec<Lexeme>,
    raw: SmallVec<[Range<usize>; 4]>,
    expanded: SmallVec<[Option<Vec<Lexeme>>; 4]>,
    is_variadic: bool,
    /// Not even a comma stands for the variadic ones.
    lacks_variadic: bool,
}

impl Expansion {
    pub(super) fn is_isolated(&self) -> bool {
        self.floor.is_some()
    }
}

impl Preprocessor<'_> {
    /// Expands `name`, a macro's name that stands in the file, and all that its expansion takes from the file.
    pub(super) fn expand_use(&mut self, name: Lexeme) {
        let mut output = std::mem::take(&mut self.output);
        let start = output.len();
        (self.expansion.work_before, self.expansion.uses_before) = (self.work, self.macro_uses.len());
        self.expansion.written.clear();
        self.expansion.written.push(name);
        self.expansion.pending.push(name);
        let packs = self.packs.len();
        let outcome = self.drain(&mut output);
        if self.expansion.written.len() > 1 {
            self.note_call(extent(name, &self.expansion.written));
        }
        if outcome.is_err() {
            output.truncate(start);
            self.packs.truncate(packs);
            output.push(name.made(ABANDONED_EXPANSION));
            output.extend(self.reachable_names().into_iter().map(|token| Lexeme { origin: name.origin, ..token }));
        }
        self.expansion.pending.clear();
        self.retire(0, 0);
        self.output = output;
    }

    /// Expands the operands of a directive.
    pub(super) fn expand_operands(&mut self, tokens: &[Lexeme]) -> Result<Vec<Lexeme>, TooLarge> {
        (self.expansion.work_before, self.expansion.uses_before) = (self.work, self.macro_uses.len());
        self.expand_in_isolation(tokens)
    }

    pub(super) fn expand_in_isolation(&mut self, tokens: &[Lexeme]) -> Result<Vec<Lexeme>, TooLarge> {
        self.charge(tokens.len())?;
        if self.expansion.nesting == limits::MACRO_NESTING {
            return Err(TooLarge);
        }
        let floor = Floor { pending: self.expansion.pending.len(), active: self.expansion.active.len() };
        let outer = self.expansion.floor.replace(floor);
        self.expansion.nesting += 1;
        self.expansion.pending.extend(tokens.iter().rev());
        let mut output = Vec::with_capacity(tokens.len());
        let outcome = self.drain(&mut output);
        self.expansion.pending.truncate(floor.pending);
        self.retire(floor.pending, floor.active);
        self.expansion.nesting -= 1;
        self.expansion.floor = outer;
        outcome.map(|()| output)
    }

    /// Expands what is pending above the floor.
    fn drain(&mut self, output: &mut Vec<Lexeme>) -> Result<(), TooLarge> {
        while let Some((token, found)) = self.look_up_pending() {
            if self.expansion.is_in_condition && token.is("defined") {
                output.push(self.defined(token));
                continue;
            }
            let Some(index) = found.filter(|_| token.mark != NameMark::Painted) else {
                output.push(token);
                continue;
            };
            match &self.macros.definition(index).defined.text {
                Macro::BuiltIn(built_in) => self.expand_built_in(*built_in, token, output)?,
                Macro::Written { parameters: None, body } => {
                    self.replace(token, index, body, &mut MacroArguments::default())?
                }
                Macro::Written { parameters: Some(parameters), body } => match self.arguments(token, *parameters)? {
                    Some(mut arguments) => self.replace(token, index, body, &mut arguments)?,
                    None => output.push(token),
                },
            }
        }
        Ok(())
    }

    fn read_pending(&mut self) -> Option<Lexeme> {
        self.look_up_pending().map(|(token, _)| token)
    }

    /// The next token that is pending, and the macro that it names.
    #[inline(always)]
    fn look_up_pending(&mut self) -> Option<(Lexeme, Option<usize>)> {
        let floor = self.expansion.floor.unwrap_or_default();
        self.retire(self.expansion.pending.len(), floor.active);
        let mut token = (self.expansion.pending.len() > floor.pending).then(|| self.expansion.pending.pop())??;
        let found = self.macros.find(token.symbol);
        if found.is_some_and(|index| self.macros.definition(index).is_active) {
            token.mark = NameMark::Painted;
        }
        Some((token, found))
    }

    /// Arguments may run on into the file, but not past its end.
    fn read_argument_token(&mut self) -> Option<Lexeme> {
        self.read_pending().or_else(|| {
            let token = self.expansion.floor.is_none().then(|| self.next_in_file())??;
            self.expansion.written.push(token);
            Some(token)
        })
    }

    /// Ends the activity of the macros, beyond the first `kept`, of whose replacements no more is pending.
    fn retire(&mut self, pending: usize, kept: usize) {
        while let Some(&(index, beneath)) = self.expansion.active[kept..].last()
            && beneath >= pending
        {
            self.macros.definition(index).is_active = false;
            self.expansion.active.pop();
        }
    }

    fn parenthesis_follows(&self) -> bool {
        let next = match self.expansion.floor {
            Some(floor) => self.expansion.pending[floor.pending..].last(),
            None => self.expansion.pending.last().or_else(|| self.peek_in_file()),
        };
        next.is_some_and(|token| token.is("("))
    }

    /// `None` if this is no call. What was read is then read again, so that a wrong call loses no code.
    fn arguments(&mut self, name: Lexeme, parameters: Parameters) -> Result<Option<MacroArguments>, TooLarge> {
        if !self.parenthesis_follows() {
            return Ok(None);
        }
        let mut arguments = MacroArguments { is_variadic: parameters.is_variadic, ..MacroArguments::default() };
        arguments.tokens.reserve(USUAL_ARGUMENT_TOKENS);
        let (mut depth, mut start) = (0usize, 1);
        while let Some(token) = self.read_argument_token() {
            depth = depth + usize::from(token.is("(")) - usize::from(token.is(")"));
            let is_in_variadic = parameters.is_variadic && arguments.raw.len() + 1 >= parameters.count;
            if depth == 0 || depth == 1 && token.is(",") && !is_in_variadic {
                arguments.raw.push(start..arguments.tokens.len());
                start = arguments.tokens.len() + 1;
            }
            arguments.tokens.push(token);
            if depth == 0 {
                break;
            }
        }
        self.charge(arguments.tokens.len())?;
        if parameters.is_variadic && arguments.raw.len() + 1 == parameters.count {
            arguments.raw.push(0..0);
            arguments.lacks_variadic = true;
        } else if parameters.is_variadic && parameters.count == 1 && arguments.tokens.len() == 2 {
            // The standard sees an empty argument in `f()`, and GNU C none.
            arguments.lacks_variadic = !self.is_defined("__STRICT_ANSI__");
        }
        let given = if parameters.count == 0 && arguments.tokens.len() == 2 { 0 } else { arguments.raw.len() };
        if depth == 0 && given == parameters.count {
            arguments.expanded.resize(given, None);
            return Ok(Some(arguments));
        }
        let fault = if depth == 0 { "the wrong number of arguments" } else { "no closing parenthesis" };
        self.guess(name.origin, format!("the macro `{}` is used with {fault}, so it is not expanded", name.text()));
        self.expansion.pending.extend(arguments.tokens.iter().rev());
        Ok(None)
    }

    fn replace(
        &mut self,
        name: Lexeme,
        index: usize,
        body: &[BodyItem],
        arguments: &mut MacroArguments,
    ) -> Result<(), TooLarge> {
        self.note_use(name, index, Reach::Code);
        self.note_body(index);
        let mut replacement = Vec::with_capacity(body.len() + arguments.tokens.len());
        self.substitute(name, body, arguments, &mut replacement)?;
        let pending = &mut self.expansion.pending;
        let floor = self.expansion.floor.unwrap_or_default().pending;
        match (replacement.first_mut(), pending[floor..].last_mut()) {
            (Some(first), _) => first.lead = name.lead,
            (None, Some(next)) => next.lead = next.lead.max(name.lead),
            (None, None) => {}
        }
        self.expansion.active.push((index, pending.len()));
        pending.extend(replacement.iter().rev());
        self.macros.definition(index).is_active = true;
        Ok(())
    }

    fn substitute(
        &mut self,
        name: Lexeme,
        body: &[BodyItem],
        arguments: &mut MacroArguments,
        output: &mut Vec<Lexeme>,
    ) -> Result<(), TooLarge> {
        // Where the left operand of a `##` begins. An operand may be empty, and then nothing is joined.
        let (mut left, mut is_pasting) = (output.len(), false);
        for part in body {
            let right = output.len();
            match part {
                BodyItem::Paste => {
                    is_pasting = true;
                    continue;
                }
                BodyItem::Token(token) => output.push(Lexeme { origin: name.origin, ..*token }),
                BodyItem::Argument { index, lead, is_raw } => {
                    output.extend_from_slice(self.argument(arguments, *index, *is_raw)?);
                    output[right..].iter_mut().take(1).for_each(|first| first.lead = *lead);
                }
                BodyItem::Optional(inner) => {
                    if !self.argument(arguments, arguments.raw.len() - 1, false)?.is_empty() {
                        self.substitute(name, inner, arguments, output)?;
                    }
                }
                BodyItem::Quoted(operand, lead) => {
                    let mut tokens = Vec::new();
                    self.substitute(name, std::slice::from_ref(operand), arguments, &mut tokens)?;
                    tokens.iter().for_each(|&token| self.note_absorbed(token, name.origin));
                    output.push(Lexeme { lead: *lead, ..name.made(&self.quote(&tokens)?) });
                }
            }
            self.charge(output.len() - right)?;
            let is_variadic = matches!(part, BodyItem::Argument { index, .. } if arguments.is_variadic && index + 1 == arguments.raw.len());
            if !std::mem::take(&mut is_pasting) {
                left = right;
            } else if left < right && is_variadic && output[right - 1].is(",") {
                // GNU's `, ## __VA_ARGS__` only takes the comma away where there is no argument.
                output.truncate(if arguments.lacks_variadic { right - 1 } else { output.len() });
            } else if left < right && right < output.len() {
                self.paste(output, right)?;
            }
        }
        Ok(())
    }

    fn argument<'a>(
        &mut self,
        arguments: &'a mut MacroArguments,
        index: usize,
        is_raw: bool,
    ) -> Result<&'a [Lexeme], TooLarge> {
        let raw = &arguments.tokens[arguments.raw[index].clone()];
        if is_raw || raw.iter().all(|token| self.macros.find(token.symbol).is_none()) {
            return Ok(raw);
        }
        Ok(match &mut arguments.expanded[index] {
            Some(expanded) => expanded,
            empty => empty.insert(self.expand_in_isolation(raw)?),
        })
    }

    /// Joins `tokens[right]` to the token before it. Two that make no single token stay apart.
    fn paste(&mut self, tokens: &mut Vec<Lexeme>, right: usize) -> Result<(), TooLarge> {
        let (first, second) = (tokens[right - 1], tokens[right]);
        let text = [first.text(), second.text()].concat();
        self.charge_spelling(text.len())?;
        let is_word =
            first.symbol.is_word() && second.text().bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let shown = if second.is_verbatim && !first.is_verbatim { second } else { first };
        let joined = if is_word { vec![shown.made(&text)] } else { tokens_of(&text, shown) };
        if let [joined] = joined[..] {
            [first, second].into_iter().for_each(|part| self.note_absorbed(part, joined.origin));
            tokens[right - 1] = Lexeme { lead: first.lead, ..joined };
            tokens.remove(right);
        }
        Ok(())
    }

    fn quote(&mut self, tokens: &[Lexeme]) -> Result<String, TooLarge> {
        self.charge_spelling(tokens.iter().map(|token| token.text().len()).sum())?;
        let mut text = String::from('"');
        for (index, token) in tokens.iter().enumerate() {
            if index > 0 && token.lead != Lead::Nothing {
                text.push(' ');
            }
            let is_quoted = token.text().contains(['"', '\'']);
            for character in token.text().chars() {
                text.extend((is_quoted && matches!(character, '"' | '\\')).then_some('\\'));
                text.push(character);
            }
        }
        Ok(text + "\"")
    }

    /// What stands in the parentheses after a built-in macro.
    pub(super) fn operand(&mut self, name: Lexeme) -> Result<Vec<Lexeme>, TooLarge> {
        let arguments = self.arguments(name, Parameters { count: 1, is_variadic: true })?;
        Ok(arguments.map(|arguments| arguments.tokens[arguments.raw[0].clone()].to_vec()).unwrap_or_default())
    }

    fn defined(&mut self, operator: Lexeme) -> Lexeme {
        let is_parenthesised = self.parenthesis_follows() && self.read_pending().is_some();
        let is_defined = self.read_pending().is_some_and(|name| self.tests_macro(name));
        if is_parenthesised {
            self.read_pending();
        }
        operator.made(if is_defined { "1" } else { "0" })
    }

    /// Whether `name` is a macro, for a condition that asks.
    pub(super) fn tests_macro(&mut self, name: Lexeme) -> bool {
        self.macros.find(name.symbol).map(|index| self.note_use(name, index, Reach::Code)).is_some()
    }

    fn charge(&mut self, tokens: usize) -> Result<(), TooLarge> {
        self.work += tokens + 1;
        let is_within =
            self.work - self.expansion.work_before <= limits::EXPANSION_WORK && self.work <= limits::UNIT_WORK;
        self.recording.is_spoilt |= !is_within;
        if is_within { Ok(()) } else { Err(TooLarge) }
    }

    /// Spellings are never freed, so they are dear.
    fn charge_spelling(&mut self, bytes: usize) -> Result<(), TooLarge> {
        if bytes > limits::MADE_TOKEN_BYTES { Err(TooLarge) } else { self.charge(bytes) }
    }

    /// Every name that the abandoned use might have expanded to, pasted ones aside.
    fn reachable_names(&mut self) -> Vec<Lexeme> {
        let (mut seen, mut names) = (FxHashSet::default(), Vec::new());
        let mut waiting = std::mem::take(&mut self.expansion.written);
        while let Some(token) = waiting.pop() {
            if token.is_name() && seen.insert(token.symbol) {
                names.push(Lexeme { is_verbatim: false, lead: Lead::Space, ..token });
                if let Some(index) = self.macros.find(token.symbol) {
                    waiting.extend(self.macros.definition(index).defined.text.tokens());
                }
            }
        }
        names
    }
}
