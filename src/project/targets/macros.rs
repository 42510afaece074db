//! The macros that a compiler defines by itself, as far as they follow from the sizes of its types.

use super::Machine;

/// Lines of `#define` and `#undef`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::project) struct Directives(pub(in crate::project) String);

impl Directives {
    /// `NAME` or `NAME=VALUE`, as after `-D`.
    pub(in crate::project) fn define(&mut self, definition: &str) {
        let definition = definition.lines().next().unwrap_or("");
        let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
        // The empty line keeps a backslash at the value's end from swallowing the next directive.
        self.0.push_str(&format!("#define {name} {value}\n\n"));
    }

    pub(in crate::project) fn undefine(&mut self, name: &str) {
        self.0.push_str(&format!("#undef {}\n\n", name.lines().next().unwrap_or("")));
    }

    pub(in crate::project) fn switch(&mut self, name: &str, is_on: bool) {
        if is_on { self.define(name) } else { self.undefine(name) }
    }

    pub(super) fn define_each(&mut self, definitions: &str) {
        definitions.split_whitespace().for_each(|definition| self.define(definition));
    }
}

pub(super) fn size_macros(machine: &Machine, macros: &mut Directives) {
    let &Machine { int, long, pointer, size, double, long_double, .. } = machine;
    for (name, bytes) in [
        ("INT", int),
        ("LONG", long),
        ("POINTER", pointer),
        ("SIZE_T", size),
        ("PTRDIFF_T", size),
        ("DOUBLE", double),
        ("LONG_DOUBLE", long_double),
    ] {
        macros.define(&format!("__SIZEOF_{name}__={bytes}"));
    }
    macros.define(&format!("__INT_MAX__={:#x}", largest(int) >> 1));
    macros.define(&format!("__LONG_MAX__={:#x}L", largest(long) >> 1));
    for (signed, unsigned, bytes) in [
        ("PTRDIFF", "SIZE", size),
        ("INTPTR", "UINTPTR", pointer.next_power_of_two()),
        ("INTMAX", "UINTMAX", 8),
        ("INT8", "UINT8", 1),
        ("INT16", "UINT16", 2),
        ("INT32", "UINT32", 4),
        ("INT64", "UINT64", 8),
    ] {
        let (suffix, mark) = (machine.suffix(bytes), if bytes < int { "" } else { "U" });
        macros.define(&format!("__{signed}_TYPE__={}", machine.integer(bytes)));
        macros.define(&format!("__{unsigned}_TYPE__={}", machine.unsigned(bytes)));
        macros.define(&format!("__{signed}_MAX__={:#x}{suffix}", largest(bytes) >> 1));
        macros.define(&format!("__{unsigned}_MAX__={:#x}{mark}{suffix}", largest(bytes)));
    }
    macros.define(&format!("__CHAR32_TYPE__={}", machine.unsigned(4)));
    if pointer == 8 {
        macros.define("__SIZEOF_INT128__=16");
    }
    match (int, long, pointer) {
        (4, 8, 8) => macros.define_each("__LP64__ _LP64"),
        (4, 4, 4) => macros.define_each("__ILP32__ _ILP32"),
        _ => {}
    }
    character_macros(machine, macros);
}

pub(in crate::project) fn character_macros(machine: &Machine, macros: &mut Directives) {
    let &Machine { wchar, is_wchar_signed, .. } = machine;
    macros.switch("__CHAR_UNSIGNED__", !machine.is_char_signed);
    let name = if is_wchar_signed { machine.integer(wchar) } else { machine.unsigned(wchar) };
    macros.define(&format!("__WCHAR_TYPE__={name}"));
    macros.define(&format!("__WCHAR_MAX__={:#x}", largest(wchar) >> u8::from(is_wchar_signed)));
    macros.define(&format!("__SIZEOF_WCHAR_T__={wchar}"));
}

fn largest(bytes: u8) -> u64 {
    u64::MAX >> (64 - 8 * u32::from(bytes))
}
