//! Interned spellings. They live as long as the process, so that scanned files can be shared by all units
//! and builds; an edit adds only the spellings that are new.

use std::cell::RefCell;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{LazyLock, Mutex, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::rewrite::is_vendors_word;
use super::{marker, written_name};
use crate::base::locked;

/// Each thread finds so many without a lock.
const RECENT_SPELLINGS: usize = 1 << 13;
const LONGEST_RECENT: usize = 27;
/// The rest lie behind so many locks, that threads seldom wait for each other.
const SHARDS: usize = 64;

/// The bits of a spelling's number, and of its place in one page of texts.
const INDEX_BITS: u32 = 26;
const PAGE_BITS: u32 = 13;
/// The first numbers are kept for spellings of one byte, each of which has that byte.
const BYTES: u32 = 128;
/// Set in the spelling of a dialect's word.
const OF_DIALECT: u32 = 1 << (u32::BITS - 1);
/// Set where a closer look at the text may find a vendor's keyword, or a name that was not written so.
const UNUSUAL: u32 = OF_DIALECT >> 1;

/// By number. Pages are made as they fill, and read without a lock.
static TEXTS: [OnceLock<TextPage>; 1 << (INDEX_BITS - PAGE_BITS)] = [const { OnceLock::new() }; _];

type TextPage = Box<[OnceLock<&'static str>]>;

/// A token's spelling. From the top: two flags, its class and its number, which so cost no look-up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Spelling(u32);

/// It has a copy of its text, so that finding it takes one fetch from memory.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Recent {
    spelling: Spelling,
    length: u8,
    bytes: [u8; LONGEST_RECENT],
}

impl Recent {
    const NONE: Self = Self { spelling: Spelling(0), length: u8::MAX, bytes: [0; LONGEST_RECENT] };
}

/// What kind of token a spelling is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenClass {
    Name,
    /// `int`, `unsigned` and the others that combine.
    BasicType,
    /// A marker that is parsed as a typedef name.
    MarkerType,
    /// `struct`, `union` or `enum`.
    Tag,
    Typeof,
    Qualifier,
    /// A storage class, `typedef` or `inline`.
    Storage,
    /// A keyword that begins a statement, or a part of one.
    Statement,
    /// A keyword that begins an expression.
    Operator,
    Number,
    Character,
    String,
    Punctuator,
    /// A character that C has no use for, or a quote that is not closed.
    Stray,
}

impl TokenClass {
    const ALL: [Self; 14] = {
        use TokenClass::*;
        [
            Name, BasicType, MarkerType, Tag, Typeof, Qualifier, Storage, Statement, Operator, Number, Character,
            String, Punctuator, Stray,
        ]
    };
}

impl Spelling {
    pub(crate) fn new(text: &str) -> Self {
        thread_local!(static RECENT: RefCell<Box<[Recent]>> = RefCell::new(vec![Recent::NONE; RECENT_SPELLINGS].into()));
        let hash = FxBuildHasher.hash_one(text);
        if text.len() > LONGEST_RECENT {
            return Self::shared(text, hash);
        }
        RECENT.with_borrow_mut(|recent| {
            let known = &mut recent[hash as usize % RECENT_SPELLINGS];
            if usize::from(known.length) != text.len() || known.bytes[..text.len()] != *text.as_bytes() {
                known.bytes[..text.len()].copy_from_slice(text.as_bytes());
                (known.length, known.spelling) = (text.len() as u8, Self::shared(text, hash));
            }
            known.spelling
        })
    }

    #[inline]
    pub(crate) fn text(self) -> &'static str {
        let page = TEXTS[self.index() >> PAGE_BITS].get();
        page.and_then(|page| page[self.index() % (1 << PAGE_BITS)].get()).expect("it was entered when it was made")
    }

    /// Of a name in a tree: as the user wrote it.
    pub(crate) fn written(self) -> Self {
        if self.is_unusual() { Self::new(&written_name(self.text())) } else { self }
    }

    /// Dense, but handed out by racing threads.
    #[inline]
    pub(super) fn index(self) -> usize {
        (self.0 % (1 << INDEX_BITS)) as usize
    }

    /// Its text if that is one byte, else 0.
    #[inline]
    pub(super) fn byte(self) -> u8 {
        if self.index() < BYTES as usize { self.index() as u8 } else { 0 }
    }

    #[inline]
    pub(super) fn class(self) -> TokenClass {
        TokenClass::ALL[((self.0 & !(OF_DIALECT | UNUSUAL)) >> INDEX_BITS) as usize]
    }

    /// An identifier or a keyword, which are one to the preprocessor.
    pub(super) fn is_word(self) -> bool {
        !matches!(
            self.class(),
            TokenClass::Number
                | TokenClass::Character
                | TokenClass::String
                | TokenClass::Punctuator
                | TokenClass::Stray
        )
    }

    /// A word that some compiler or standard gives a meaning, and that the parser must not see as it is.
    pub(super) fn is_dialect(self) -> bool {
        self.0 & OF_DIALECT != 0
    }

    pub(super) fn is_unusual(self) -> bool {
        self.0 & UNUSUAL != 0
    }

    fn shared(text: &str, hash: u64) -> Self {
        static ALL: LazyLock<[Mutex<Spellings>; SHARDS]> = LazyLock::new(|| std::array::from_fn(|_| Mutex::default()));
        static COUNT: AtomicU32 = AtomicU32::new(BYTES);
        let mut all = locked(&ALL[(hash >> 32) as usize % SHARDS]);
        all.get(text).copied().unwrap_or_else(|| {
            let text: &'static str = Box::leak(text.into());
            let index = if let &[byte @ 1..=0x7f] = text.as_bytes() {
                byte.into()
            } else {
                COUNT.fetch_add(1, Ordering::Relaxed)
            };
            let page = TEXTS.get(index as usize >> PAGE_BITS).expect("a tree has fewer spellings than that");
            let page = page.get_or_init(|| (0..1 << PAGE_BITS).map(|_| OnceLock::new()).collect());
            page[index as usize % (1 << PAGE_BITS)].get_or_init(|| text);
            let dialect = super::dialect::Word::of(text).map_or(0, |_| OF_DIALECT);
            let unusual = if is_vendors_word(text) || written_name(text) != text { UNUSUAL } else { 0 };
            let symbol = Self(dialect | unusual | (classify(text) as u32) << INDEX_BITS | index);
            all.insert(text, symbol);
            symbol
        })
    }
}

impl fmt::Debug for Spelling {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.text().fmt(formatter)
    }
}

type Spellings = FxHashMap<&'static str, Spelling>;

fn classify(text: &str) -> TokenClass {
    match text {
        "void" | "char" | "short" | "int" | "long" | "long long" | "float" | "double" | "signed" | "unsigned"
        | "_Bool" | "_Complex" | "_Float16" | "_Float32" | "_Float64" | "_Float128" | "_Float32x" | "_Float64x"
        | "_Float128x" | "_Decimal32" | "_Decimal64" | "_Decimal128" => TokenClass::BasicType,
        "__builtin_va_list" | marker::INFERRED_TYPE => TokenClass::MarkerType,
        "struct" | "union" | "enum" => TokenClass::Tag,
        "__typeof__" => TokenClass::Typeof,
        "const" | "volatile" | "restrict" | "_Atomic" => TokenClass::Qualifier,
        "typedef" | "extern" | "static" | "auto" | "register" | "inline" | "_Thread_local" => TokenClass::Storage,
        "if" | "else" | "while" | "do" | "for" | "switch" | "case" | "default" | "goto" | "return" | "break"
        | "continue" | "__asm__" | "__label__" => TokenClass::Statement,
        "sizeof"
        | "_Alignof"
        | "_Generic"
        | "__builtin_va_arg"
        | "__builtin_offsetof"
        | "__real__"
        | "__builtin_choose_expr"
        | "__builtin_types_compatible_p" => TokenClass::Operator,
        _ if text.starts_with(marker::SIZED_TYPE) => TokenClass::MarkerType,
        _ => match text.as_bytes() {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => TokenClass::Number,
            _ if text.contains(['"', '\'']) => classify_quoted(text),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$' | 0x80.., ..] | [b'\\', b'u' | b'U', ..] => TokenClass::Name,
            [first, ..] if first.is_ascii_punctuation() && !b"@`\\".contains(first) => TokenClass::Punctuator,
            _ => TokenClass::Stray,
        },
    }
}

fn classify_quoted(text: &str) -> TokenClass {
    let [quote, inside @ .., last] = text.trim_start_matches(['L', 'u', 'U', '8']).as_bytes() else {
        return TokenClass::Stray;
    };
    let is_escaped = inside.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
    match (quote, last) {
        (b'"', b'"') if !is_escaped => TokenClass::String,
        (b'\'', b'\'') if !is_escaped => TokenClass::Character,
        _ => TokenClass::Stray,
    }
}
