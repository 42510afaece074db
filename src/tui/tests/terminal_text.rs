//! Text that is not one cell a character, or that a terminal would act on.

use super::harness::Harness;

#[test]
fn clicks_land_right_after_tabs_wide_characters_and_accents() {
    let text = "int main(void)\n{\n\tint a = 1,\tb = 2;\n\t/* 幅広 e\u{301} */ return a+b;\n}\n";
    let mut program = Harness::open(&[("main.c", text)]);
    program.shows("    int a = 1,  b = 2;").shows("幅広 e\u{301} */");
    program
        .click("b = 2")
        .shows("SLICE  b")
        .click("a+b")
        .shows("SLICE  a")
        .click("b;")
        .shows("SLICE  b")
        .is_at("main.c", "b;");
}

#[test]
fn a_wide_character_is_never_cut_in_half() {
    let text = format!("/* {} */\n", "幅".repeat(80));
    let mut program = Harness::open(&[("main.c", &text)]);
    for width in [40, 41] {
        let text_area = program.resize(width, 5).scene().layout.panes[0].text;
        assert!(program.text_in(text_area).trim_end().ends_with('…'));
    }
}

#[cfg(unix)]
#[test]
fn control_characters_in_source_and_names_are_shown_as_text() {
    let text = "/* \x1b[2J\x07 \u{9b} \u{202e} */\nint main(void) { int a = 1; /* \x1b */ return a; }\n";
    let mut program = Harness::open(&[("e\x1b[1m\n.c", text)]);
    program.shows("␛[2J␇").shows("e␛[1m␊.c").click("a; }");
    for keys in ["o", "t", "H", "y", "f", "esc F", "esc : o p e n space", "esc / a enter P"] {
        let screen = program.press(keys).screen().replace('\n', "");
        assert!(!screen.contains(|character: char| character.is_control() || character == '\u{202e}'), "{keys}");
        assert!(screen.contains('␛'), "{keys}");
    }
}
