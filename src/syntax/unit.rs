//! What parsing a translation unit yields.

use std::sync::{Arc, LazyLock};

use lang_c::ast::ExternalDeclaration;

use super::Spelling;
use crate::base::take_exactly;
use crate::project::{Compilation, Flags, Searched, SearchesAgain};
use crate::source::{FileId, SourceFile, Sources, Span};

/// Names that stand in the trees for what they have no node for.
pub(crate) mod marker {
    /// `&&name` is a call of this, with the identifier `name` as its argument.
    pub(crate) const LABEL_ADDRESS: &str = "__santoku_label_address";
    /// `goto *target;` is a statement that calls this with `target`.
    pub(crate) const COMPUTED_GOTO: &str = "__santoku_computed_goto";
    /// An expression with a syntax error is a call of this, with all that it mentions.
    pub(crate) const UNREADABLE: &str = "__santoku_unreadable";
    /// Stands in the text of inline assembly for a macro from a missing header.
    pub(crate) const UNKNOWN_ASSEMBLY: &str = "__santoku_assembly";
    /// The identifier in the middle of `a ?: b`.
    pub(crate) const OMITTED_OPERAND: &str = "__santoku_omitted";
    /// The typedef name for `__auto_type` and C23's `auto`.
    pub(crate) const INFERRED_TYPE: &str = "__santoku_auto";
    /// `__real__ z` and `__imag__ z` are `*(this)z`.
    pub(crate) const COMPLEX_HALF: &str = "__santoku_half";
    /// This and a size in bytes is the typedef name of an arithmetic type that the trees lack, such as `__int128`.
    pub(crate) const SIZED_TYPE: &str = "__santoku_bytes_";
    /// An identifier for a constant that is not known, such as `__builtin_types_compatible_p(..)`.
    pub(crate) const UNKNOWN_CONSTANT: &str = "__santoku_constant";
    /// This and a number end the name of a label that `__label__` makes local to a block.
    pub(crate) const LOCAL_LABEL: &str = "__santoku_local_";
}

/// One top-level declaration. A typedef name in it may be one that nothing declares: an unknown type.
pub(crate) struct Declaration {
    pub(crate) tree: ExternalDeclaration,
    /// The tokens that were parsed, in order. A tree's spans are indices of these.
    pub(crate) tokens: Vec<Token>,
    /// The attributes that matter, which the tree lacks, sorted by the index of the token that followed each.
    pub(crate) attributes: Vec<(usize, Attribute)>,
    /// The alignment that `#pragma pack` imposes here.
    pub(crate) pack: Option<u32>,
    /// It stands in a system header.
    pub(crate) is_system: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) spelling: Spelling,
    /// Where it is shown: at itself, also as a macro's argument; from a macro's body, at the name of the
    /// outermost macro that was written in a file. A token that we made up is shown at a neighbour.
    pub(crate) origin: Span,
    /// The text at `origin` is this token itself, and no macro's name or neighbour.
    pub(crate) is_verbatim: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Attribute {
    /// In any spelling, `_Noreturn` too.
    NoReturn,
    Packed,
    /// `aligned` or `_Alignas`, with the alignment where it is a plain number.
    Aligned(Option<u32>),
    /// `vector_size`, `mode` or an enum's underlying type, with the size in bytes where it is plain.
    Size(Option<u32>),
    Cleanup(String),
    Constructor,
    Destructor,
    /// The hardware calls the function.
    Interrupt,
    /// It lies where the linker's script says, as a table of vectors does.
    Section,
    /// It lies at this address.
    At(u32),
    /// `sfr`, whose initialiser is an address.
    Register,
    /// `sbit`, whose initialiser names a bit of a register.
    RegisterBit,
    Weak,
    Alias(String),
    /// `ifunc`, with the function that picks the body.
    Resolver(String),
    /// The name that `asm("name")` gives the linker.
    Label(String),
    /// The labels of an `asm goto`, at the statement's first token.
    AsmLabels(Vec<String>),
}

/// All that is to be said of a unit beside its trees.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    /// Every file that was read, in the version that was read.
    pub(crate) files: Vec<Arc<SourceFile>>,
    pub(crate) skipped: Vec<Skipped>,
    pub(crate) missing_headers: Vec<MissingHeader>,
    /// Sorted.
    pub(crate) inactive: Vec<Inactive>,
    /// An `#error`, a type taken on trust, an annotation dropped.
    pub(crate) guesses: Vec<Guess>,
    /// What pragmas say of names.
    pub(crate) pragmas: Vec<(String, Attribute)>,
    /// By passage, so that units share those of a header.
    pub(super) macro_uses: Vec<Arc<[MacroUse]>>,
    pub(crate) seams: Arc<Seams>,
    pub(crate) blind_spots: Vec<(Blindness, Span)>,
    pub(crate) header_functions: Vec<(HeaderFunction, Mentioned)>,
    /// What was parsed, and what came of each search for a header.
    pub(super) compilation: Option<Compilation>,
    pub(super) searches: Vec<Arc<Searched>>,
    /// Those within system headers, which other units have too.
    pub(super) shared_searches: Vec<Arc<[Arc<Searched>]>>,
}

/// A static function in one of the user's headers. Every unit that includes the header has a copy, which cannot run
/// unless that unit mentions it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct HeaderFunction {
    pub(super) start: Span,
    /// The number of its name, since one use of a macro may define several.
    pub(super) name: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mentioned {
    Yes,
    No,
}

/// What becomes of the header functions that a unit does not mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unmentioned {
    Kept,
    LeftOut,
}

/// A declaration, a nested function or a whole file that could not be parsed.
#[derive(Clone, Debug)]
pub(crate) struct Skipped {
    pub(crate) extent: Span,
    pub(crate) fault: Span,
    pub(crate) reason: String,
    /// The function that it seems to define.
    pub(crate) function: Option<String>,
    /// All that it can reach by name, each once. Empty where nothing need stand in for it.
    pub(crate) mentions: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct MissingHeader {
    pub(crate) name: String,
    pub(crate) place: Span,
}

/// Lines of a user's file that a conditional left out of this unit.
#[derive(Clone, Debug)]
pub(crate) struct Inactive {
    pub(crate) extent: Span,
    /// The directive that decided it.
    pub(crate) condition: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Guess {
    pub(crate) place: Span,
    pub(crate) message: String,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MacroUse {
    /// The name in its `#define`.
    pub(crate) defined_at: Span,
    /// As [`Token::origin`].
    pub(crate) place: Span,
    pub(crate) is_verbatim: bool,
    pub(crate) reach: Reach,
}

/// What a use of a macro decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// The tokens that are shown there.
    Code,
    /// All up to the end of the conditional in whose condition it stands.
    Conditional { end: u32 },
    /// It stands in an `#undef`, or in the body of another macro, which has uses of its own.
    Nothing,
}

/// What cutting the text must respect, and the tokens do not show. Each is sorted.
#[derive(Debug, Default)]
pub(crate) struct Seams {
    /// Outermost uses of macros, from the name to the closing parenthesis. Each goes whole or not at all.
    pub(crate) macro_calls: Vec<Span>,
    /// What yields no token and goes with the statement after it: an attribute, the `_Pragma` of a loop.
    pub(crate) prefixes: Vec<Span>,
    /// What changes the meaning of later text: `__COUNTER__`, `_Pragma("pack(1)")`.
    pub(crate) pinned: Vec<Span>,
}

/// Something that a program uses, and whose dependences the analysis does not see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Blindness {
    /// Of OpenMP or OpenACC.
    ParallelDirective,
    Vfork,
    RoundingMode,
    /// `__start_NAME`, which the linker puts at a section.
    SectionBounds,
    /// A definition of `malloc`.
    OwnAllocator,
    /// A use of the third parameter of `main`.
    EnvironmentOfMain,
    /// `%p` in a format of `scanf`.
    PointerFromText,
    /// `swapcontext` and its kin.
    Coroutines,
}

/// Whether the pragma that starts with `words` is an error without the loop or block that follows it.
pub(crate) fn is_statement_pragma(words: &[&str]) -> bool {
    match words {
        ["omp", "barrier" | "flush" | "taskwait" | "taskyield" | "threadprivate" | "declare", ..] => false,
        ["omp" | "acc" | "unroll" | "nounroll" | "ivdep" | "loop", ..] => true,
        ["GCC" | "clang", "unroll" | "ivdep" | "novector" | "loop", ..] => true,
        _ => false,
    }
}

impl Blindness {
    /// The note that says what can be missed.
    pub(crate) fn warning(self) -> &'static str {
        match self {
            Self::ParallelDirective => {
                "OpenMP and OpenACC directives are passed over: what depends on the order of their threads is missed"
            }
            Self::Vfork => "vfork() is taken for fork(): what its child writes to the parent's variables is missed",
            Self::RoundingMode => "the rounding mode is set: that arithmetic depends on it is missed",
            Self::SectionBounds => "a table that the linker builds from a section is read: its entries are missed",
            Self::OwnAllocator => "the program has its own malloc(): the C library's calls of it are missed",
            Self::EnvironmentOfMain => "main() takes the environment: that getenv() sees writes through it is missed",
            Self::PointerFromText => "a pointer is read from text: what it points to is missed",
            Self::Coroutines => "contexts are switched: what depends on the order in which they run can be missed",
        }
    }
}

impl Seams {
    pub(super) fn sorted(mut self) -> Self {
        for spans in [&mut self.macro_calls, &mut self.prefixes, &mut self.pinned] {
            // Each passage has added a sorted run.
            spans.sort();
            spans.dedup();
            *spans = take_exactly(spans);
        }
        self
    }

    /// `span`, or the whole use of the macro that it is part of.
    pub(crate) fn widened(&self, span: Span) -> Span {
        self.cursor().widened(span)
    }

    pub(crate) fn cursor(&self) -> SeamCursor<'_> {
        SeamCursor { calls: &self.macro_calls, stretch: None, call: None }
    }
}

/// Widens one span after another, with no search while they start between the starts of the same two uses.
pub(crate) struct SeamCursor<'a> {
    calls: &'a [Span],
    stretch: Option<Span>,
    /// The use that the stretch starts with.
    call: Option<Span>,
}

impl SeamCursor<'_> {
    #[inline]
    pub(crate) fn widened(&mut self, span: Span) -> Span {
        if !self.stretch.is_some_and(|it| it.file == span.file && (it.start..it.end).contains(&span.start)) {
            self.move_to(span);
        }
        let call = self.call.filter(|call| call.contains(span.file, span.start));
        call.map_or(span, |call| Span { end: call.end.max(span.end), ..call })
    }

    fn move_to(&mut self, Span { file, start, .. }: Span) {
        let (earlier, later) =
            self.calls.split_at(self.calls.partition_point(|it| (it.file, it.start) <= (file, start)));
        let [before, after] = [earlier.last(), later.first()].map(|call| call.copied().filter(|it| it.file == file));
        let (start, end) = (before.map_or(0, |call| call.start), after.map_or(u32::MAX, |call| call.start));
        (self.call, self.stretch) = (before, Some(Span { file, start, end }));
    }
}

impl Findings {
    /// Whether the unit's path, or a header that it lacks, names another operating system than its target's.
    pub(crate) fn is_foreign(&self) -> bool {
        let (missing, flags) = (self.missing_headers.iter().map(|header| &header.name), self.flags());
        self.files.iter().take(1).map(|file| &file.name).chain(missing).any(|path| flags.is_for_another_system(path))
    }

    pub(crate) fn has_read(&self, file: FileId) -> bool {
        self.files.iter().any(|read| read.id == file)
    }

    pub(super) fn shed_spare_room(&mut self) {
        self.macro_uses = take_exactly(&mut self.macro_uses);
        self.searches = take_exactly(&mut self.searches);
    }

    /// Of the user's macros wherever they are used, and of the system's where the user's files name them.
    pub(crate) fn macro_uses(&self) -> impl Iterator<Item = &MacroUse> {
        self.macro_uses.iter().flat_map(|uses| uses.iter())
    }

    /// Those that the unit was read with.
    pub(crate) fn flags(&self) -> &Flags {
        static NONE: LazyLock<Flags> = LazyLock::new(Flags::default);
        self.compilation.as_ref().map_or(&NONE, |compilation| &compilation.flags)
    }

    /// Whether parsing `compilation` again would give the unit that these findings came with: no file that was
    /// read has changed, nor have the flags, and every search for a header ends as it did.
    pub(crate) fn is_current<'p>(&'p self, again: &mut SearchesAgain<'p>, compilation: &'p Compilation) -> bool {
        let own_file = self.files.first().zip(again.project.sources.get(compilation.file));
        self.compilation.as_ref() == Some(compilation)
            && own_file.is_some_and(|(then, now)| Arc::ptr_eq(then, now))
            && again.end_alike(compilation, &self.searches, &self.shared_searches)
    }

    /// The same, where no file has come or gone. `unchanged` has those whose text is known.
    pub(crate) fn has_same_files(&self, unchanged: &Sources, compilation: &Compilation) -> bool {
        self.compilation.as_ref() == Some(compilation)
            && self.files.iter().all(|then| unchanged.get(then.id).is_some_and(|now| Arc::ptr_eq(then, now)))
    }
}
