//! Holds each target's macros and layouts against a real compiler for it. `gcc` is needed; the others are used where
//! they are installed.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Output};

use super::{Readiness, Snapshot, open};
use crate::base::Unwatched;
use crate::ir::BYTE;
use crate::project::Request;

const COMMANDS: &[&str] = &[
    "gcc",
    "gcc -std=c99 -Os -fopenmp -funsigned-char -fshort-enums -fshort-wchar -ffreestanding",
    "gcc -ansi -O2 -fpack-struct=2",
    #[cfg(target_arch = "x86_64")]
    "gcc -m32 -std=c11",
    #[cfg(target_arch = "x86_64")]
    "gcc -mx32 -mavx2 -mms-bitfields",
    "arm-none-eabi-gcc",
    "arm-none-eabi-gcc -mcpu=cortex-m0plus -mthumb -fno-short-enums",
    "arm-none-eabi-gcc -mcpu=cortex-m4 -mfloat-abi=hard -mbig-endian",
    "arm-none-eabi-gcc -mcpu=cortex-m33",
    "avr-gcc -std=gnu11",
    "xtensa-lx106-elf-gcc",
    "x86_64-w64-mingw32-gcc",
    "clang --target=i686-w64-mingw32",
    "clang --target=x86_64-pc-windows-msvc",
    "clang --target=i686-pc-windows-msvc",
    "clang --target=aarch64-pc-windows-msvc",
    "clang --target=aarch64-linux-gnu",
    "clang --target=aarch64_be-none-elf",
    "clang --target=arm64-apple-macos",
    "clang --target=arm-linux-gnueabihf",
    "clang --target=riscv32-unknown-elf",
    "clang --target=riscv32-unknown-elf -march=rv32imf",
    "clang --target=riscv64-linux-gnu",
    "clang --target=msp430",
    "clang --target=mipsel-linux-gnu",
    "clang --target=mips64-linux-gnuabi64",
    "clang --target=powerpc-linux-gnu",
    "clang --target=powerpc64le-linux-gnu",
    "clang --target=s390x-linux-gnu",
    "clang --target=wasm32",
];

/// They name a release, or a feature that compilers for one machine disagree on.
const UNCOMPARED: &[&str] =
    &["__GNUC", "__VERSION", "_MSC_VER", "_OPENMP", "__SIZEOF_INT128", "__ILP32", "_ILP32", "__STDC__", "__ARM_FP"];

const RECORDS: &[&str] = &[
    "char a; short b;",
    "char a; int b;",
    "char a; long b;",
    "char a; long long b;",
    "char a; void *b;",
    "char a; double b;",
    "char a; long double b;",
    "char a; __WCHAR_TYPE__ b;",
    "char a; __SIZE_TYPE__ b;",
    "char a; enum { LOW, HIGH = 200 } b;",
    "char a; enum { BELOW = -1, ABOVE = 200 } b;",
    "char a : 7, c : 7, d : 2; char b;",
    "char a : 3; int c : 5; char b;",
    "char a; int : 3; char b;",
    "int a : 3; int : 0; char b;",
    "char a; char b[sizeof 70000 + sizeof 1L + sizeof 1.0];",
];

#[test]
fn macros_and_layouts_are_those_of_real_compilers() {
    let mut faults = Vec::new();
    for command in COMMANDS {
        let folder = tempfile::tempdir().unwrap();
        let entry = serde_json::json!([{"directory": ".", "file": "a.c", "command": command}]);
        std::fs::write(folder.path().join("compile_commands.json"), entry.to_string()).unwrap();
        match compile(command, folder.path(), "", &["-dM", "-E"]) {
            Some(listed) => {
                let wrong = wrong_macros(folder.path(), &String::from_utf8_lossy(&listed.stdout));
                faults.extend(
                    wrong.iter().chain(&wrong_layouts(command, folder.path())).map(|it| format!("{command}: {it}")),
                );
            }
            None => assert!(!command.starts_with("gcc"), "gcc is not installed"),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// `listed` is what the compiler defines. All that we define are compared, and those that tell machines apart.
fn wrong_macros(folder: &Path, listed: &str) -> Vec<String> {
    let definitions = |text: &str| -> BTreeMap<String, String> {
        let lines = text.lines().filter_map(|line| line.strip_prefix("#define ")?.split_once(' '));
        lines.map(|(name, value)| (name.to_owned(), value.to_owned())).collect()
    };
    let (real, snapshot) = (definitions(listed), read(folder, "int none;"));
    let flags = snapshot.analysis.units[0].findings.flags();
    let ours = definitions(&(flags.target_macros() + &flags.preamble()));
    let telling = ["__CHAR_UNSIGNED__", "__LP64__", "__ELF__", "__x86_64__", "__linux__", "linux", "unix", "_WIN32"];
    let names: BTreeSet<&str> = ours.keys().map(String::as_str).chain(telling).collect();
    let mut source = String::new();
    for name in names.into_iter().filter(|name| !UNCOMPARED.iter().any(|start| name.starts_with(start))) {
        let test = match real.get(name) {
            None => format!("defined {name}"),
            Some(_) if name.ends_with("_TYPE__") => format!("!defined {name}"),
            Some(value) => format!("!defined {name} || {name} != {value}"),
        };
        writeln!(source, "#if {test}\nint wrong_{name};\n#endif").unwrap();
    }
    let snapshot = read(folder, &source);
    let names = snapshot.analysis.units[0].symbols.iter().filter_map(|symbol| symbol.name.strip_prefix("wrong_"));
    names.map(|name| format!("{name} should be {:?}", real.get(name))).collect()
}

fn wrong_layouts(command: &str, folder: &Path) -> Vec<String> {
    let declare = |(index, members): (usize, &&str)| format!("struct s{index} {{ {members} }} v{index};\n");
    let mut source: String = RECORDS.iter().enumerate().map(declare).collect();
    let snapshot = read(folder, &source);
    let unit = &snapshot.analysis.units[0];
    for (index, members) in RECORDS.iter().enumerate() {
        let symbol = unit.symbols.iter().find(|symbol| symbol.name == format!("v{index}")).unwrap();
        let ty = unit.types.get(symbol.ty);
        let (size, offset) = (ty.size() / BYTE, ty.members().unwrap().last().unwrap().offset / BYTE);
        let holds = format!("sizeof v{index} == {size} && __builtin_offsetof(struct s{index}, b) == {offset}");
        writeln!(source, "_Static_assert({holds}, \"{members} has not size {size} with b at {offset}\");").unwrap();
    }
    let log = compile(command, folder, &source, &["-fsyntax-only", "-w"]).unwrap().stderr;
    String::from_utf8_lossy(&log).lines().filter(|line| line.contains("error")).map(str::to_owned).collect()
}

fn read(folder: &Path, source: &str) -> Snapshot {
    std::fs::write(folder.join("a.c"), source).unwrap();
    open(&Request { working_directory: folder.into(), ..Request::default() }, Readiness::Principal, &Unwatched).unwrap()
}

/// `None` if the compiler is not installed.
fn compile(command: &str, folder: &Path, source: &str, mode: &[&str]) -> Option<Output> {
    std::fs::write(folder.join("a.c"), source).unwrap();
    let mut words = command.split(' ');
    Command::new(words.next()?).args(words).args(mode).arg("a.c").current_dir(folder).output().ok()
}
