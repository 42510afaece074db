//! The machines that code can be read for. A new one is a rule in `targets.toml`; `docs/architecture.md` lists what
//! may go with it.

mod compiler;
mod machine;
mod macros;

use std::sync::LazyLock;

use serde::Deserialize;

pub(super) use self::compiler::Compiler;
pub(crate) use self::machine::{BitFields, Machine};
pub(super) use self::macros::{Directives, character_macros};
use crate::base::matches_pattern;

/// The words of a triple that name an operating system, and Rust's name for it. The first that is found holds.
const SYSTEMS: &[(&[&str], &str)] = &[
    (&["android"], "android"),
    (&["linux"], "linux"),
    (&["windows", "mingw", "win32", "msvc"], "windows"),
    (&["apple", "darwin", "macos"], "macos"),
    (&["freebsd"], "freebsd"),
    (&["netbsd"], "netbsd"),
    (&["openbsd"], "openbsd"),
];

const GNU: &str = "__GNUC__=12 __GNUC_MINOR__=0 __GNUC_PATCHLEVEL__=0 __GNUC_STDC_INLINE__ __VERSION__=\"12.0.0\"";

static TABLE: LazyLock<TargetTable> =
    LazyLock::new(|| toml::from_str(include_str!("targets.toml")).expect("a test reads it"));

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Target {
    triple: String,
    system: &'static str,
    /// The rules that apply to it, by their places in the table.
    rules: Vec<usize>,
    machine: Machine,
    byte_order: ByteOrder,
}

/// Machines that one compiler serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Family {
    X86,
    Arm,
    Aarch64,
    Riscv,
    Avr,
    Msp430,
    Xtensa,
    Mips,
    Powerpc,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum ByteOrder {
    Little,
    Big,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TargetTable {
    rule: Vec<TargetRule>,
    processor: Vec<TargetRule>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct TargetRule {
    #[serde(rename = "for")]
    patterns: Vec<String>,
    #[serde(rename = "on")]
    systems: Vec<String>,
    family: Option<Family>,
    examples: Vec<String>,
    /// The fields of [`Machine`] that it changes.
    machine: toml::Table,
    byte_order: Option<ByteOrder>,
    macros: String,
    plain: String,
    little_endian: String,
    big_endian: String,
    is_gnu: Option<bool>,
    /// Its object files are not ELF.
    has_own_format: bool,
}

impl TargetRule {
    fn matches(&self, name: &str) -> bool {
        self.patterns.is_empty() || self.patterns.iter().any(|pattern| matches_pattern(pattern, name))
    }
}

impl Target {
    pub(crate) fn parse(triple: &str) -> Result<Self, String> {
        let target = Self::of(triple);
        if target.rules().any(|rule| rule.family.is_some()) {
            return Ok(target);
        }
        let known: Vec<&str> = TABLE.rule.iter().flat_map(|rule| &rule.examples).map(String::as_str).collect();
        Err(format!("the target `{triple}` is not known; known are {}", known.join(", ")))
    }

    /// The machine that santoku runs on.
    pub(super) fn host() -> &'static Self {
        static HOST: LazyLock<Target> =
            LazyLock::new(|| Target::of(&format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS)));
        &HOST
    }

    fn of(triple: &str) -> Self {
        let triple = triple.trim().to_lowercase();
        let names = |&&(words, _): &&(&[&str], _)| words.iter().any(|word| triple.contains(word));
        let system = SYSTEMS.iter().find(names).map_or("none", |&(_, system)| system);
        let full = if triple.contains('-') { triple.clone() } else { format!("{triple}-none") };
        let applies = |rule: &TargetRule| {
            rule.matches(&full) && (rule.systems.is_empty() || rule.systems.contains(&system.into()))
        };
        let rules = (0..TABLE.rule.len()).filter(|&index| applies(&TABLE.rule[index])).collect();
        let mut target = Self { triple, system, rules, machine: Machine::default(), byte_order: ByteOrder::Little };
        let changes: toml::Table = target.rules().flat_map(|rule| rule.machine.clone()).collect();
        target.machine = changes.try_into().expect("a test reads every rule");
        let byte_order = target.rules().find_map(|rule| rule.byte_order);
        Self { byte_order: byte_order.unwrap_or(ByteOrder::Little), ..target }
    }

    fn rules(&self) -> impl Iterator<Item = &'static TargetRule> {
        self.rules.iter().map(|&index| &TABLE.rule[index])
    }

    pub(super) fn is_host(&self) -> bool {
        let host = Self::host();
        (&self.rules, self.byte_order) == (&host.rules, host.byte_order)
    }

    pub(super) fn triple(&self) -> &str {
        &self.triple
    }

    /// As Rust names it, or `none`.
    pub(super) fn system(&self) -> &'static str {
        self.system
    }

    pub(super) fn family(&self) -> Family {
        self.rules().find_map(|rule| rule.family).unwrap_or(Family::Other)
    }

    pub(super) fn machine(&self) -> Machine {
        self.machine
    }

    /// Another of its family, if that is among `triples`, in which `*` stands for the rest of its own.
    pub(super) fn with_architecture(self, triples: &[(Family, &str)]) -> Self {
        let rest = self.triple.split_once('-').map_or("none", |(_, rest)| rest);
        let other = triples.iter().find(|&&(family, _)| family == self.family());
        other.map(|(_, triple)| Self::of(&triple.replace('*', rest))).unwrap_or(self)
    }

    pub(super) fn with_byte_order(self, byte_order: ByteOrder) -> Self {
        Self { byte_order, ..self }
    }

    /// What its compiler predefines, as directives.
    pub(super) fn macros(&self) -> String {
        let mut macros = Directives(include_str!("../headers/predefined.h").to_owned());
        let is_big = self.byte_order == ByteOrder::Big;
        macros.define(&format!("__BYTE_ORDER__=__ORDER_{}_ENDIAN__", if is_big { "BIG" } else { "LITTLE" }));
        macros::size_macros(&self.machine, &mut macros);
        if self.rules().all(|rule| rule.is_gnu != Some(false)) {
            macros.define_each(GNU);
            macros.switch("__ELF__", !self.rules().any(|rule| rule.has_own_format));
        }
        for rule in self.rules() {
            let own = [&rule.macros, &rule.plain, if is_big { &rule.big_endian } else { &rule.little_endian }];
            own.into_iter().for_each(|definitions| macros.define_each(definitions));
        }
        macros.0
    }

    /// Those that a strict standard leaves to the program.
    pub(super) fn plain_macros(&self) -> impl Iterator<Item = &'static str> {
        self.rules().flat_map(|rule| rule.plain.split_whitespace())
    }

    /// `processor` is the value of `-mcpu`, `-march` or `-mmcu`, in lower case.
    pub(super) fn processor_macros(&self, processor: &str, macros: &mut Directives) {
        let is_name = processor.chars().all(|letter| letter.is_ascii_alphanumeric());
        match self.family() {
            Family::Arm => {
                let rule = TABLE.processor.iter().find(|rule| rule.matches(processor));
                rule.into_iter().for_each(|rule| macros.define_each(&rule.macros));
            }
            Family::Avr if is_name => {
                let series = ["atxmega", "atmega", "attiny"].into_iter().find(|series| processor.starts_with(series));
                let lower = series.map_or("", |series| &series[2..]);
                let name = processor.to_uppercase().replacen(&lower.to_uppercase(), lower, 1);
                macros.define(&format!("__AVR_{name}__"));
            }
            Family::Msp430 if is_name => macros.define(&format!("__{}__", processor.to_uppercase())),
            Family::Riscv => {
                let letters = processor.get(4..).and_then(|rest| rest.split('_').next()).unwrap_or("");
                let has = |wanted: &str| letters.contains(|letter| wanted.contains(letter));
                macros.switch("__riscv_mul", has("mg"));
                macros.switch("__riscv_atomic", has("ag"));
                macros.switch("__riscv_compressed", has("c"));
                if has("fdg") {
                    macros.define(if has("dg") { "__riscv_flen=64" } else { "__riscv_flen=32" });
                }
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Machine, TABLE, Target};

    #[test]
    fn every_rule_can_be_read_and_every_example_is_known() {
        for rule in &TABLE.rule {
            assert!(rule.machine.clone().try_into::<Machine>().is_ok(), "{:?}", rule.patterns);
            assert!(rule.examples.iter().all(|triple| Target::parse(triple).is_ok()), "{:?}", rule.examples);
        }
    }
}
