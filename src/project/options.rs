//! The flags that change how types are laid out, or which macros the compiler defines by itself.

use std::collections::BTreeMap;

use super::targets::{BitFields, Directives, Family, Machine, Target, character_macros};

/// x86 extensions, each of which implies those before it.
const VECTOR_LEVELS: &[&str] = &["sse", "sse2", "sse3", "ssse3", "sse4.1", "sse4.2", "avx", "avx2", "avx512f"];

/// Flags with a `no-` form, and the macros that they turn on.
const SWITCHES: &[(&str, &str)] = &[
    ("fopenmp", "_OPENMP=201511"),
    ("fopenacc", "_OPENACC=201711"),
    ("ffast-math", "__FAST_MATH__"),
    ("fsanitize=address", "__SANITIZE_ADDRESS__"),
    ("fsanitize=thread", "__SANITIZE_THREAD__"),
    ("mthumb", "__thumb__"),
    ("mfma", "__FMA__"),
    ("mbmi", "__BMI__"),
    ("mbmi2", "__BMI2__"),
    ("maes", "__AES__"),
    ("mpclmul", "__PCLMUL__"),
    ("mpopcnt", "__POPCNT__"),
];

/// What a command says; `None` leaves it to the target. The last word on each holds.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct CompilerOptions {
    standard: Option<Standard>,
    optimisation: Optimisation,
    is_char_signed: Option<bool>,
    has_short_enums: Option<bool>,
    has_short_wchar: bool,
    is_freestanding: bool,
    has_float_unit: bool,
    pack: Option<u8>,
    bit_fields: Option<BitFields>,
    processor: Option<String>,
    /// How many of [`VECTOR_LEVELS`] are asked for.
    vector_levels: usize,
    switches: BTreeMap<&'static str, bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Standard {
    /// `__STDC_VERSION__`, which C89 lacks.
    version: Option<u32>,
    is_strict: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Optimisation {
    #[default]
    None,
    Speed,
    Size,
}

impl CompilerOptions {
    /// `word` is a flag without its first dash. False if it is none of these.
    pub(super) fn read(&mut self, word: &str) -> bool {
        let (name, value) = word.split_once('=').unwrap_or((word, ""));
        match name {
            "ansi" | "-ansi" => self.set_standard("c89"),
            "O0" => self.optimisation = Optimisation::None,
            "Os" | "Oz" => self.optimisation = Optimisation::Size,
            "O" | "O1" | "O2" | "O3" | "O4" | "Og" => self.optimisation = Optimisation::Speed,
            "Ofast" => return self.read("O3") && self.read("ffast-math"),
            "funsigned-char" | "fno-signed-char" => self.is_char_signed = Some(false),
            "fsigned-char" | "fno-unsigned-char" | "-fsigned-char" => self.is_char_signed = Some(true),
            "fshort-enums" | "fno-short-enums" => self.has_short_enums = Some(name == "fshort-enums"),
            "fshort-wchar" | "fno-short-wchar" => self.has_short_wchar = name == "fshort-wchar",
            "ffreestanding" | "fhosted" => self.is_freestanding = name == "ffreestanding",
            "fpack-struct" => self.set_pack(value),
            "fno-pack-struct" => self.pack = None,
            "mms-bitfields" => self.bit_fields = Some(BitFields::Microsoft),
            "mno-ms-bitfields" => self.bit_fields = Some(BitFields::SystemV),
            "mcpu" | "march" | "mmcu" | "-cpu" if !value.is_empty() => self.processor = Some(value.to_lowercase()),
            "mfloat-abi" => self.has_float_unit = value != "soft",
            "fopenmp" if !value.is_empty() => return self.read("fopenmp"),
            "fsanitize" if value.contains(',') => {
                value.split(',').for_each(|kind| _ = self.read(&format!("fsanitize={kind}")));
            }
            _ => return self.read_switch(word),
        }
        true
    }

    /// The same for a flag of Microsoft's, without its slash.
    pub(super) fn read_microsofts(&mut self, word: &str) -> bool {
        match word {
            "J" => self.is_char_signed = Some(false),
            "openmp" => _ = self.switches.insert("_OPENMP=200203", true),
            "MDd" | "MTd" => _ = self.switches.insert("_DEBUG", true),
            _ if let Some(bytes) = word.strip_prefix("Zp") => self.set_pack(bytes),
            // It has no macro for these.
            _ => return word.starts_with('O'),
        }
        true
    }

    pub(super) fn set_standard(&mut self, standard: &str) {
        let year = standard.trim_start_matches("iso9899:").trim_start_matches("gnu").trim_start_matches('c');
        let version = match year {
            "89" | "90" | "1990" => None,
            "199409" => Some(199409),
            "99" | "9x" | "1999" => Some(199901),
            "11" | "1x" | "2011" => Some(201112),
            "17" | "18" | "2017" | "2018" => Some(201710),
            "23" | "2x" | "2y" | "2024" | "latest" => Some(202311),
            _ => return,
        };
        self.standard = Some(Standard { version, is_strict: !standard.starts_with("gnu") });
    }

    pub(super) fn machine(&self, target: &Target) -> Machine {
        let plain = target.machine();
        Machine {
            is_char_signed: self.is_char_signed.unwrap_or(plain.is_char_signed),
            has_short_enums: self.has_short_enums.unwrap_or(plain.has_short_enums),
            wchar: if self.has_short_wchar { 2 } else { plain.wchar },
            is_wchar_signed: plain.is_wchar_signed && !self.has_short_wchar,
            bit_fields: self.bit_fields.unwrap_or(plain.bit_fields),
            pack: self.pack,
            ..plain
        }
    }

    /// What they change in the target's macros.
    pub(super) fn macros(&self, target: &Target) -> Directives {
        let mut macros = Directives::default();
        if let Some(Standard { version, is_strict }) = self.standard {
            match version {
                Some(version) => macros.define(&format!("__STDC_VERSION__={version}L")),
                None => macros.undefine("__STDC_VERSION__"),
            }
            macros.switch("__STRICT_ANSI__", is_strict);
            target.plain_macros().filter(|_| is_strict).for_each(|name| macros.undefine(name));
        }
        if self.optimisation != Optimisation::None {
            macros.define("__OPTIMIZE__");
            macros.undefine("__NO_INLINE__");
            macros.switch("__OPTIMIZE_SIZE__", self.optimisation == Optimisation::Size);
        }
        if self.is_char_signed.is_some() || self.has_short_wchar {
            character_macros(&self.machine(target), &mut macros);
        }
        if self.is_freestanding {
            macros.define("__STDC_HOSTED__=0");
        }
        self.processor.iter().for_each(|processor| target.processor_macros(processor, &mut macros));
        if target.family() == Family::Arm {
            let bytes = if self.machine(target).has_short_enums { 1 } else { 4 };
            macros.define(&format!("__ARM_SIZEOF_MINIMAL_ENUM={bytes}"));
            if self.has_float_unit || target.triple().ends_with("hf") {
                macros.undefine("__SOFTFP__");
                macros.define("__ARM_FP=4");
            }
        }
        for level in &VECTOR_LEVELS[..self.vector_levels] {
            macros.define(&format!("__{}__", level.to_uppercase().replace('.', "_")));
        }
        self.switches.iter().filter(|&(_, &is_on)| is_on).for_each(|(definition, _)| macros.define(definition));
        macros
    }

    fn set_pack(&mut self, bytes: &str) {
        self.pack = if bytes.is_empty() { Some(1) } else { bytes.parse().ok().filter(|&bytes| bytes > 0) };
    }

    fn read_switch(&mut self, word: &str) -> bool {
        let (plain, is_on) = (word.replacen("no-", "", 1), word.get(1..4) != Some("no-"));
        if let Some(level) = VECTOR_LEVELS.iter().position(|&level| Some(level) == plain.strip_prefix('m')) {
            self.vector_levels = if is_on { self.vector_levels.max(level + 1) } else { self.vector_levels.min(level) };
            return true;
        }
        let switch = SWITCHES.iter().find(|&&(flag, _)| flag == plain);
        switch.map(|&(_, definition)| self.switches.insert(definition, is_on)).is_some()
    }
}
