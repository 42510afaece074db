//! Trees on disk, and what is found in them.

use std::path::PathBuf;
use std::sync::Arc;

use proptest::prelude::*;
use tempfile::TempDir;

use super::{Disk, Inclusion, Look, Project, Request};
use crate::source::garble::{garbled, seeded};

struct Tree {
    folder: TempDir,
    request: Request,
}

impl Tree {
    /// `ROOT` in a text stands for the tree's folder.
    fn of(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().expect("a folder");
        let root = folder.path().canonicalize().expect("a real path");
        for (name, text) in files {
            let path = root.join(name);
            std::fs::create_dir_all(path.parent().expect("a parent")).expect("a folder");
            std::fs::write(path, text.replace("ROOT", &root.to_string_lossy().replace('\\', "/"))).expect("a file");
        }
        Self { folder, request: Request { working_directory: root, ..Request::default() } }
    }

    fn at(mut self, paths: &[&str]) -> Self {
        self.request.paths = paths.iter().map(PathBuf::from).collect();
        self
    }

    fn try_open(&self) -> Result<Project, String> {
        Project::discover(&self.request, &Arc::new(Disk::without_compiler(&self.request)), Look::Thorough)
            .map_err(|error| error.0)
    }

    fn open(&self) -> Project {
        self.try_open().expect("a project")
    }

    fn error(&self) -> String {
        self.try_open().err().expect("an error")
    }
}

fn units(project: &Project) -> Vec<&str> {
    project.compilations.iter().map(|unit| project.sources.get(unit.file).expect("its file").name.as_str()).collect()
}

/// What `#include spelling` finds in the first unit.
fn header(project: &Project, spelling: &'static str) -> Option<String> {
    let unit = &project.compilations[0];
    let includer = project.sources.get(unit.file)?.clone();
    let (name, is_angled) = (&spelling[1..spelling.len() - 1], spelling.starts_with('<'));
    let found =
        project.searcher(unit)?.find(Inclusion { name, is_angled, first_folder: None }, &includer).header.clone()?;
    Some(found.file.name.replace('\\', "/"))
}

fn preamble(project: &Project) -> String {
    project.compilations[0].flags.preamble().lines().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("; ")
}

#[test]
fn a_walk_honours_ignore_files_and_excludes() {
    let tree = Tree::of(&[
        (".gitignore", "out/\n"),
        ("santoku.toml", "excludes = ['./third', '*_test.c']"),
        ("b.c", ""),
        ("ä b/a.c", ""),
        ("OLD.C", ""),
        ("class.C", ""),
        ("a.h", ""),
        ("b_test.c", ""),
        ("out/made.c", ""),
        ("third/lib/x.c", ""),
    ]);
    let project = tree.open();
    assert_eq!(units(&project), ["OLD.C", "b.c", "ä b/a.c"]);
    assert_eq!(project.sources.user_files().len(), 4);
    assert_eq!(units(&tree.at(&["out", "b_test.c"]).open()), ["b_test.c", "out/made.c"]);
}

#[cfg(unix)]
#[test]
fn links_neither_loop_nor_double_a_file() {
    let tree = Tree::of(&[("src/a.c", "")]);
    for (target, link) in [("..", "src/up"), ("src", "again"), ("a.c", "src/b.c"), ("knot.c", "knot.c"), ("/", "all")] {
        std::os::unix::fs::symlink(target, tree.folder.path().join(link)).expect("a link");
    }
    assert_eq!(units(&tree.open()), ["src/a.c"]);
}

#[test]
fn what_cannot_be_opened_is_named() {
    let binary = ("blob.c", "\x7fELF\x02\x01\x01\0\0\0\0\0\x03\0>");
    assert_eq!(Tree::of(&[]).at(&["gone"]).error(), "gone: no such file or folder");
    assert_eq!(Tree::of(&[("notes.txt", "")]).error(), "no C files to read in .");
    assert_eq!(Tree::of(&[("a.cpp", "")]).error(), "no C files to read in .; santoku does not read C++");
    assert!(Tree::of(&[("a.c", "")]).at(&["a.c:3:n"]).error().ends_with("or `santoku slice a.c:3:n`"));
    assert_eq!(Tree::of(&[binary]).at(&["blob.c"]).error(), "blob.c: it is a binary file");
    assert_eq!(Tree::of(&[binary, ("a.c", "")]).open().notes, ["blob.c is skipped: it is a binary file"]);

    let tree = Tree::of(&[("a.c", ""), ("huge.c", "")]);
    let huge = std::fs::File::create(tree.folder.path().join("huge.c")).expect("a file");
    huge.set_len(super::disk::MAX_FILE_BYTES + 1).expect("a sparse file");
    assert_eq!(tree.open().notes, ["huge.c is skipped: it is larger than 64 MB"]);
}

#[test]
fn a_library_of_headers_is_compiled() {
    assert_eq!(units(&Tree::of(&[("a.h", "")]).open()), ["a.h"]);
}

#[test]
fn headers_are_found_in_the_tree_nearest_first() {
    let tree = Tree::of(&[
        ("app/src/main.c", ""),
        ("app/config.h", ""),
        ("config.h", ""),
        ("other/config.h", ""),
        ("include/api/Public.h", ""),
        ("compat/string.h", ""),
        ("compat/stdio.h", ""),
        ("app/src/table.def", ""),
    ]);
    let project = tree.open();
    for (spelling, expected) in [
        ("\"config.h\"", Some("app/config.h")),
        ("<other/config.h>", Some("other/config.h")),
        ("\"API\\public.H\"", Some("include/api/Public.h")),
        ("\"../../moved/../api/Public.h\"", Some("include/api/Public.h")),
        ("\"table.def\"", Some("app/src/table.def")),
        ("<string.h>", Some("<built-in>/string.h")),
        ("\"stdio.h\"", Some("<built-in>/stdio.h")),
        ("<STDLIB.H>", Some("<built-in>/stdlib.h")),
        ("<sys/config.h>", None),
    ] {
        assert_eq!(header(&project, spelling).as_deref(), expected, "{spelling}");
    }
}

#[test]
fn a_file_or_subfolder_finds_headers_around_it() {
    for path in ["src", "src/a.c"] {
        let tree = Tree::of(&[("src/a.c", ""), ("include/a.h", ""), ("b.c", "")]).at(&[path]);
        let project = tree.open();
        assert_eq!((units(&project), header(&project, "<a.h>").as_deref()), (vec!["src/a.c"], Some("include/a.h")));
    }
}

#[test]
fn settings_apply_and_the_command_line_has_the_last_word() {
    let settings = "includes = ['x']\ndefines = ['A=2', 'B']\nundefines = ['C']\n[models]\nlock = ['pure']";
    let mut tree = Tree::of(&[("santoku.toml", settings), ("a.c", ""), ("x/h.h", ""), ("y/h.h", "")]);
    assert_eq!(header(&tree.open(), "<h.h>").as_deref(), Some("x/h.h"));
    tree.request.includes.push("y".into());
    tree.request.defines.push("A=3".into());
    let project = tree.open();
    assert_eq!(header(&project, "<h.h>").as_deref(), Some("y/h.h"));
    assert_eq!(preamble(&project), "#define A 2; #define B 1; #undef C; #define A 3");
    assert_eq!(project.models["lock"], ["pure"]);
}

#[test]
fn a_mistake_in_the_settings_is_named_with_its_line() {
    for (text, expected) in [
        ("\ninclude = []", "santoku.toml:2: unknown field `include`"),
        ("\n\ndefines = 'A'", "santoku.toml:3: invalid type"),
        ("defines = [\n'A',\n'-DB']", "santoku.toml:3: `-DB` does not name a macro"),
        ("[models]\nf = 1", "santoku.toml:2: invalid type"),
        ("[models]\ntarget = 'avr'", "santoku.toml:2: `target` is read as a function's model"),
        ("\ntarget = 'vax'", "santoku.toml:2: the target `vax` is not known; known are x86_64-linux-gnu, "),
        ("interrupts = [\n'tick()']", "santoku.toml:2: `tick()` is no function's name"),
        ("\nexcludes = [", "santoku.toml:2: "),
    ] {
        let error = Tree::of(&[("santoku.toml", text), ("a.c", "")]).error();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn a_database_gives_files_and_flags() {
    let database = r#"[
        {"directory": "ROOT/build", "file": "../a.c",
         "command": "cc -iquote ../q -I../i -isystem ../s -D 'TEXT=\"a b\"' -UOLD -Wp,-DWP @more -include pre.h -c ../a.c"},
        {"directory": "ROOT", "file": "a.c", "arguments": ["cc", "-DSECOND", "a.c"]},
        {"directory": "ROOT", "file": "b.inc", "arguments": ["cc", "-x", "c", "b.inc"]},
        {"directory": "ROOT", "file": "c.cpp", "arguments": ["c++", "c.cpp"]},
        {"directory": "ROOT", "file": "gone.c", "arguments": ["cc", "gone.c"]}]"#;
    let empty = ["a.c", "b.inc", "c.cpp", "unlisted.c", "q/h.h", "i/h.h", "s/h.h"].map(|name| (name, ""));
    let listed =
        [("build/compile_commands.json", database), ("build/more", "-std=gnu99 @more2"), ("build/more2", "-DR")];
    let tree = Tree::of(&[&empty[..], &listed].concat());
    let project = tree.open();
    assert_eq!(units(&project), ["a.c", "b.inc"]);
    assert_eq!(
        preamble(&project),
        "#define __STDC_VERSION__ 199901L; #undef __STRICT_ANSI__; #define TEXT \"a b\"; #undef OLD; #define WP 1; \
         #define R 1; #include \"pre.h\""
    );
    assert_eq!(["\"h.h\"", "<h.h>"].map(|name| header(&project, name)), [Some("q/h.h".into()), Some("i/h.h".into())]);
    assert!(project.notes[1].ends_with("such as gone.c") && project.notes[2].ends_with("such as unlisted.c"));
    assert_eq!(units(&tree.at(&["build/compile_commands.json"]).open()), ["a.c", "b.inc"]);
}

#[test]
fn a_file_or_subfolder_takes_its_flags_from_the_database_around_it() {
    let database = r#"[{"directory": "ROOT", "file": "src/a.c", "command": "cc -DA"},
                       {"directory": "ROOT", "file": "b.c", "command": "cc -DB"}]"#;
    let files = [("build/compile_commands.json", database), ("src/a.c", ""), ("b.c", ""), ("tool/c.c", "")];
    for (path, unit, flags) in
        [("src", "src/a.c", "#define A 1"), ("b.c", "b.c", "#define B 1"), ("tool", "tool/c.c", "")]
    {
        let project = Tree::of(&files).at(&[path]).open();
        assert_eq!((units(&project), preamble(&project).as_str()), (vec![unit], flags));
    }
}

#[test]
fn the_units_of_a_database_share_equal_flags() {
    let database = r#"[{"directory": "ROOT", "file": "a.c", "command": "cc -DA -c a.c"},
                       {"directory": "ROOT", "file": "b.c", "command": "cc -DA -c b.c"},
                       {"directory": "ROOT", "file": "c.c", "command": "cc -DC -c c.c"}]"#;
    let project = Tree::of(&[("compile_commands.json", database), ("a.c", ""), ("b.c", ""), ("c.c", "")]).open();
    let is_as_first = |unit: usize| Arc::ptr_eq(&project.compilations[0].flags, &project.compilations[unit].flags);
    assert_eq!([1, 2].map(is_as_first), [true, false]);
}

#[test]
fn a_list_of_flags_serves_every_file() {
    let tree = Tree::of(&[("compile_flags.txt", "-DA=b c\r\n\n-I\ny\n"), ("a.c", ""), ("x/h.h", ""), ("y/h.h", "")]);
    let project = tree.open();
    assert_eq!((preamble(&project).as_str(), header(&project, "<h.h>").as_deref()), ("#define A b c", Some("y/h.h")));
}

#[test]
fn a_database_from_another_machine_is_moved_here() {
    let unix = r#"[{"directory": "/no/such/build", "file": "/no/such/src/a.c", "command": "cc -I/no/such/y -DX=1"}]"#;
    let windows =
        r#"[{"directory": "C:\\w", "file": "C:\\w\\src\\a.c", "command": "C:\\vc\\cl.exe /IC:\\w\\y /DX=1"}]"#;
    for database in [unix, windows] {
        let tree = Tree::of(&[("compile_commands.json", database), ("src/a.c", ""), ("x/h.h", ""), ("y/h.h", "")]);
        let project = tree.open();
        assert_eq!((preamble(&project).as_str(), header(&project, "<h.h>").as_deref()), ("#define X 1", Some("y/h.h")));
    }
}

#[test]
fn response_files_that_name_themselves_come_to_an_end() {
    let database = r#"[{"directory": "ROOT", "file": "a.c", "command": "cc @loop -DLAST"}]"#;
    let project = Tree::of(&[("compile_commands.json", database), ("loop", "@loop @loop"), ("a.c", "")]).open();
    assert_eq!(preamble(&project), "#define LAST 1");
}

#[test]
fn a_broken_database_is_an_error_only_if_it_was_asked_for() {
    let tree = Tree::of(&[("compile_commands.json", "[\n{\"directory\": \".\"}]"), ("a.c", "")]);
    assert_eq!(tree.open().notes, ["compile_commands.json:2: missing field `file`; its flags are not used"]);
    assert_eq!(tree.at(&["compile_commands.json"]).error(), "compile_commands.json:2: missing field `file`");
}

#[test]
fn included_c_files_are_compiled_once() {
    const ALONE: &str = "#include <stdio.h>\nint n;\n";
    type Files = &'static [(&'static str, &'static str)];
    let cases: [(Files, &[&str]); 6] = [
        (&[("host.c", "int a;\n#include \"part.c\"\n"), ("part.c", ALONE)], &["host.c"]),
        (&[("all.c", "#include \"a.c\"\n#include \"b.c\"\n"), ("a.c", ALONE), ("b.c", ALONE)], &["a.c", "b.c"]),
        (&[("all.c", "#include \"a.c\"\n#include \"b.c\"\n"), ("a.c", ALONE), ("b.c", "int m;")], &["all.c"]),
        (&[("host.c", "int a;\n#if X\n#include \"part.c\"\n#endif\n"), ("part.c", ALONE)], &["host.c", "part.c"]),
        (&[("host.c", "/*\n#include \"part.c\"\n*/"), ("part.c", "")], &["host.c", "part.c"]),
        (&[("a.c", "#include \"b.c\"\n#include \"a.c\"\n"), ("b.c", "#include \"a.c\"\n")], &["a.c"]),
    ];
    for (files, expected) in cases {
        assert_eq!(units(&Tree::of(files).open()), expected, "{files:?}");
    }
}

const SETTINGS: &str = "includes = ['x', \"..\\\\y\"]\ndefines = ['A=2', 'F(x)=x']\nundefines = ['C']\n\
                        excludes = ['./t/**', '!*.[ch]', '{a,b}/']\n[models]\nlock = ['pure']\n";
const DATABASE: &str = r#"[{"directory": "ROOT", "file": "a.c", "command": "cc -Ix -D'A=\"b\"' -Wp,-UC @a.c -std=c99"},
    {"directory": "C:\\w", "file": "C:\\w\\a.c", "arguments": ["cl", "/FIh.h", "-x", "c", "--include-directory=.."]}]"#;
const SCRAPS: &str = "'~\"~\\~\\\\~[~]~{~,~=~\n~ ~..~/~*~é~\\u0000~@~-I~ -D~ -include ~:";

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn garbled_settings_are_read_or_refused_by_line(text in garbled(&[SETTINGS], SCRAPS)) {
        match Tree::of(&[("santoku.toml", &text), ("a.c", "")]).at(&["a.c"]).try_open() {
            Ok(project) => prop_assert_eq!(units(&project), ["a.c"]),
            Err(error) => prop_assert!(error.starts_with("santoku.toml:"), "{error}"),
        }
    }

    #[test]
    fn a_garbled_database_never_costs_the_tree(text in garbled(&[DATABASE], SCRAPS)) {
        let project = Tree::of(&[("compile_commands.json", &text), ("a.c", "")]).open();
        prop_assert!(units(&project).contains(&"a.c"));
    }
}

#[test]
fn a_database_is_found_in_build_folders_and_above() {
    let database = r#"[{"directory": "ROOT", "file": "src/deep/a.c", "command": "cc -DA"}]"#;
    for folder in [".", "_build", "build-arm", "out/build/x64-Debug", ".pio/build/uno", "cmake-build-release", "made"] {
        let name = format!("{folder}/compile_commands.json");
        let settings = (".clangd", "CompileFlags:\n  CompilationDatabase: 'made'  # by CI\n");
        let mut tree = Tree::of(&[(&name, database), ("src/deep/a.c", ""), (".gitignore", "*build*"), settings]);
        assert_eq!(preamble(&tree.open()), "#define A 1", "{folder}");
        tree.request.working_directory.push("src/deep");
        assert_eq!(preamble(&tree.open()), "#define A 1", "{folder}, from below");
    }
}

#[test]
fn of_several_databases_the_first_that_compiles_anything_is_taken() {
    let entry =
        |file: &str, flag: &str| format!(r#"[{{"directory": "ROOT", "file": "{file}", "command": "cc {flag}"}}]"#);
    let (stale, debug, release) = (entry("gone.c", "-DA"), entry("a.c", "-DB"), entry("a.c", "-DC"));
    let project = Tree::of(&[
        ("build/a/compile_commands.json", &stale),
        ("build/debug/compile_commands.json", &debug),
        ("build/release/compile_commands.json", &release),
        ("a.c", ""),
    ])
    .open();
    assert_eq!(preamble(&project), "#define B 1");
    assert!(project.notes.iter().any(|note| note.contains("not of build/release/compile_commands.json")));
}

#[test]
fn another_projects_database_above_is_passed_over_in_silence() {
    let database = r#"[{"directory": "ROOT", "file": "b.c", "command": "cc -DB"}]"#;
    let mut tree = Tree::of(&[("compile_commands.json", database), ("b.c", ""), ("own/a.c", "")]);
    tree.request.working_directory.push("own");
    let project = tree.open();
    assert_eq!((units(&project), preamble(&project).as_str(), &project.notes[..]), (vec!["a.c"], "", &[][..]));
}

#[test]
fn flags_that_are_lost_are_caveats() {
    for (entries, expected) in [
        (r#"{"file": "a.c"}"#, "the entry for a.c has neither `command` nor `arguments`"),
        (r#"{"file": "a.c", "command": "cc '-DA"}"#, "the entry for a.c leaves a quote open"),
        (r#"{"file": "a.c", "command": "cc @gone.rsp"}"#, "the response file gone.rsp was not read"),
        (r#"{"file": "a.c", "command": "vax-dec-ultrix-gcc"}"#, "the target vax-dec-ultrix is not known"),
        (r#"{"file": "a.c", "command": "cc"},"#, "compile_commands.json:1: trailing comma"),
        (r#"{"file": "a.c", "command": "cc -DA"}, {"file": "a.c", "command": "cc -DB"}"#, "with -DA and not -DB"),
        ("", "compile_commands.json does not compile ."),
    ] {
        let project = Tree::of(&[("compile_commands.json", &format!("[{entries}]")), ("a.c", "")]).open();
        assert!(project.caveats.iter().any(|caveat| caveat.text.contains(expected)), "{:?}", project.caveats);
    }
    let twice =
        r#"[{"file": "a.c", "command": "cc -o a.o -MF a.d a.c"}, {"file": "a.c", "command": "cc -fPIC -o b.o"}]"#;
    assert_eq!(Tree::of(&[("compile_commands.json", twice), ("a.c", "")]).open().caveats, []);
}

#[test]
fn a_line_of_a_flags_file_may_be_written_as_for_a_shell() {
    let tree = Tree::of(&[("compile_flags.txt", "-I y\n-DA -DB=2\n"), ("a.c", ""), ("x/h.h", ""), ("y/h.h", "")]);
    let project = tree.open();
    assert_eq!(preamble(&project), "#define A 1; #define B 2");
    assert_eq!(header(&project, "<h.h>").as_deref(), Some("y/h.h"));
}

#[test]
fn a_walk_ignores_what_git_does() {
    let files = [(".gitignore", "a.c\n"), ("app/.gitignore", "made*\n"), ("app/a.c", ""), ("app/b.c", "")];
    let tree = Tree::of(&[&files[..], &[("app/made_once.c", ""), ("app/made.c", "")]].concat()).at(&["app"]);
    for arguments in [&["init", "-q"][..], &["add", "-f", "made_once.c"]] {
        let git =
            std::process::Command::new("git").args(arguments).current_dir(tree.folder.path().join("app")).status();
        assert!(git.expect("git").success());
    }
    assert_eq!(units(&tree.open()), ["app/a.c", "app/b.c", "app/made_once.c"]);
}
