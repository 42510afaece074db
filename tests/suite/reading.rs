//! C as it is found: saved in any way, with no compiler at hand, or built to exhaust a parser.

use std::fs;

use tempfile::TempDir;

use crate::santoku::{Batch, santoku};

fn folder_with(name: &str, bytes: impl AsRef<[u8]>) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
    folder
}

#[test]
fn a_file_gives_the_same_columns_however_it_was_saved() {
    const NAME: &str = "mes études/à faire.c";
    let text = |word: &str| {
        let comments = format!("// {word}\nint main(int argc, char **argv) {{ // {word}\n");
        format!("{comments}\t/* {word} */ int size = argc;\n\x0c\n\tint other = 2;\n\treturn size;\n}}\n")
    };
    let answer = |bytes: &[u8]| {
        let folder = folder_with(NAME, bytes);
        Batch::open(folder.path()).try_ask(&format!("slice '{NAME}:6:9' --spans")).unwrap().characters(NAME)
    };
    // Each word has five characters, and the last byte of the Japanese one in Shift-JIS is a backslash.
    let (german, japanese) = (text("Größe"), text("これは機能"));
    let expected = answer(text("plain").as_bytes());
    assert!(expected.contains(&(3, 18)) && !expected.contains(&(3, 12)) && !expected.contains(&(5, 6)));

    let forms: [(&str, Vec<u8>); 8] = [
        ("UTF-8", japanese.clone().into()),
        ("CRLF", german.replace('\n', "\r\n").into()),
        ("CR", german.replace('\n', "\r").into()),
        ("byte-order mark", format!("\u{feff}{german}").into()),
        ("DOS end mark", format!("{german}\x1a").into()),
        ("UTF-16", format!("\u{feff}{japanese}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Latin-1", encoding_rs::WINDOWS_1252.encode(&german).0.into()),
        ("Shift-JIS", encoding_rs::SHIFT_JIS.encode(&japanese).0.into()),
    ];
    for (form, bytes) in forms {
        assert_eq!(answer(&bytes), expected, "{form}");
    }
}

#[test]
fn the_c_library_is_known_without_a_compiler() {
    let text = "#include <stdarg.h>\n#include <stdio.h>\n#include <string.h>\n#include <sys/stat.h>\n\
                int main(int argc, char **argv) {\n  struct stat from, to;\n  from.st_size = argc;\n\
                FILE *other = stderr;\n  memcpy(&to, &from, sizeof to);\n  return to.st_size;\n}\n";
    let folder = folder_with("a.c", text);
    let mut batch = Batch::start(santoku(folder.path()).arg("batch").env("PATH", ""));
    let slice = batch.try_ask("slice a.c:10").unwrap();
    assert_eq!((Vec::from_iter(slice.lines("a.c")), slice.list("notes")), (vec![5, 6, 7, 9, 10], &[][..]));
}

/// What `check` says of `source`, after a function that follows it has been sliced.
fn report_on(source: &str) -> String {
    let folder = folder_with("a.c", format!("{source}\nint main(int argc, char **argv) {{ return f(argc); }}\n"));
    let (mut batch, last) = (Batch::open(folder.path()), source.lines().count() + 1);
    assert!(batch.try_ask(&format!("slice a.c:{last}")).unwrap().lines("a.c").contains(&last));
    batch.try_ask("check").unwrap().0.to_string()
}

fn nest(open: &str, close: &str, depth: usize) -> String {
    format!("int f(int a) {{ {}a{}; return a; }}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn past_a_limit_the_rest_is_still_sliced() {
    let doubling: String = (1..=40).map(|level| format!("#define M{level} M{0} + M{0}\n", level - 1)).collect();
    for (source, reason) in [
        (nest("(", ")", 100_000), "brackets nest more than"),
        (nest("if (a) a++; else ", "", 20_000), "chain more than"),
        (nest("sizeof(char[", "])", 30), "types nest more than"),
        (format!("{doubling}int f(int a) {{ return M40; }}"), "expansion is too large"),
        ("#include \"a.c\"\n#include \"a.c\"".to_owned(), "includes nest more than"),
    ] {
        let report = report_on(&source);
        assert!(report.contains(reason), "{report}");
    }
}

#[test]
fn what_doubles_at_each_level_is_read_once() {
    let types = |first: &str, next: &str| {
        let rest =
            (1..=60).map(|level| next.replace('@', &format!("t{}", level - 1)).replace('$', &format!("t{level}")));
        format!("typedef {first} t0; {} t60 x = {{1}};", rest.collect::<String>())
    };
    for source in [
        nest("a[", "]", 60),
        nest("({ __auto_type b = ", "; b; })", 60),
        types("struct { int a; }", "typedef struct { @; @; } $;") + "int f(int a) { return x.b; }",
        types("struct {}", "typedef @ $[0][2];") + "int f(int a) { return a; }",
    ] {
        let report = report_on(&source);
        assert!(!report.contains("is skipped"), "{report}");
    }
}

#[test]
fn what_the_analysis_cannot_see_is_named_where_a_program_uses_it() {
    let notes_of = |statement: &str| {
        let head =
            "#define LEVEL 1\nextern int __start_hooks[];\nint main(int argc, char **argv, char **environment) {";
        let folder = folder_with("main.c", format!("{head}\n{statement}\nreturn argc + LEVEL; }}\n"));
        let reply = Batch::open(folder.path()).try_ask("ripple main.c:1:LEVEL").unwrap();
        let notes = reply.list("notes").iter().filter_map(|note| note.as_str());
        notes.filter(|note| note.contains("main.c:4")).map(str::to_owned).collect::<Vec<_>>()
    };
    assert_eq!(notes_of("argc++;"), [""; 0]);
    for (statement, word) in [
        ("#pragma omp parallel\nargc++;", "OpenMP"),
        ("_Pragma(\"acc kernels\") argc++;", "OpenACC"),
        ("vfork();", "vfork"),
        ("fesetround(0);", "rounding"),
        ("argc = *__start_hooks;", "section"),
        ("environment[0] = 0;", "getenv"),
        ("sscanf(*argv, \"%p\", &argv);", "from text"),
        ("swapcontext(0, 0);", "contexts"),
        ("#if LEVEL\n#endif", "conditionals"),
    ] {
        assert!(matches!(&notes_of(statement)[..], [note] if note.contains(word)), "{statement}");
    }
}
