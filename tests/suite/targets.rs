//! Trees that are built for another machine, or with flags that change what their code means.

use crate::programs::{ask, notes, tree};

/// Line 3 is read if the condition holds, and else line 5.
fn branching_on(condition: &str) -> String {
    format!("int main(void) {{ int mode;\n#if {condition}\nmode = 1;\n#else\nmode = 2;\n#endif\nreturn mode; }}\n")
}

fn database(command: &str) -> String {
    serde_json::json!([{"directory": ".", "file": "a.c", "command": command}]).to_string()
}

#[test]
fn the_command_line_beats_the_settings_and_those_the_database() {
    let source = branching_on("__riscv_xlen == 32") + "#ifdef __AVR_ATmega328P__\nint chip = 1;\n#endif\n";
    let holds_line_3 = |files: &[(&str, &str)], flags: &str| {
        let tree = tree(&[&[("a.c", source.as_str())], files].concat());
        ask(&tree, &format!("slice a.c:7:mode{flags}")).unwrap().lines("a.c").contains(&3)
    };
    let (riscv, avr) = (database("riscv64-unknown-elf-gcc -march=rv32imac"), database("avr-gcc -mmcu=atmega328p"));
    assert!(holds_line_3(&[("compile_commands.json", &riscv)], ""));
    assert!(!holds_line_3(&[("compile_commands.json", &riscv), ("santoku.toml", "target = 'avr'")], ""));
    assert!(holds_line_3(&[("compile_commands.json", &avr), ("santoku.toml", "target = 'avr'")], " --target riscv32"));
    assert!(ask(&tree(&[("a.c", &source), ("compile_commands.json", &avr)]), "slice a.c:9:chip").is_ok());
}

#[test]
fn an_unknown_target_is_refused_with_the_known_ones() {
    let error = ask(&tree(&[("a.c", "")]), "check --target z8000").unwrap_err();
    assert!(error.contains("`z8000` is not known") && error.contains("msp430-elf"), "{error}");
}

#[test]
fn the_built_in_headers_follow_the_target() {
    let condition = "INT_MAX == 32767 && SIZE_MAX == 65535 && UINT32_MAX == 4294967295 && !defined __GLIBC__";
    let tree = tree(&[("a.c", &format!("#include <limits.h>\n#include <stdint.h>\n{}", branching_on(condition)))]);
    let reply = ask(&tree, "slice a.c:9:mode --target msp430").unwrap();
    assert_eq!((reply.lines("a.c").contains(&5), notes(&reply).as_str()), (true, ""));
}

#[cfg(target_os = "linux")]
#[test]
fn this_machines_headers_stand_in_only_with_a_note() {
    let tree = tree(&[("a.c", "#include <elf.h>\nint main(void) { int kind = ET_EXEC;\nreturn kind; }\n")]);
    let said = |target: &str| notes(&ask(&tree, &format!("slice a.c:3:kind --target {target}")).unwrap());
    assert!(said("mips-unknown-linux-musl").contains("headers stand in for those of mips-unknown-linux-musl"));
    let findings = ask(&tree, "check --target msp430").unwrap().0["findings"].to_string();
    assert!(findings.contains("elf.h is not found") && !said("msp430").contains("stand in"));
}

#[test]
fn optimising_leaves_the_c_library_to_its_models() {
    let source = "#include <ctype.h>\n#include <stdio.h>\n#include <string.h>\nint main(int argc, char **argv) {\n\
                  char to[4], other[4];\nmemcpy(to, argv[0], 4);\nsprintf(other, \"%d\", argc);\nreturn tolower(to[0]); }\n";
    let answer = |command: &str| {
        let reply =
            ask(&tree(&[("a.c", source), ("compile_commands.json", &database(command))]), "slice a.c:8").unwrap();
        (reply.lines("a.c"), notes(&reply))
    };
    assert_eq!(answer("cc -O2 -D_FORTIFY_SOURCE=2"), answer("cc"));
    assert!(!answer("cc").0.contains(&7));
}

#[test]
fn answers_repeat_what_was_lost_of_a_database() {
    let twice = r#"[{"file": "a.c", "command": "cc -DWIDE"}, {"file": "a.c", "command": "cc"}]"#;
    for (text, expected) in [(twice, "compiles a.c more than once"), ("[{", "compile_commands.json:1: ")] {
        let tree = tree(&[("a.c", &branching_on("WIDE")), ("compile_commands.json", text)]);
        assert!(notes(&ask(&tree, "slice a.c:7:mode").unwrap()).contains(expected), "{text}");
    }
}
