//! What a unit keeps, and what is not done twice.

use std::sync::Arc;

use super::{parse_whole, rewritten};
use crate::project::{Disk, Look, Project, Request};
use crate::syntax::HeaderCache;

#[test]
fn header_declarations_that_nothing_mentions_are_left_out() {
    let header = "typedef int inner; typedef inner used; typedef int unused; int called(void); int uncalled(void);\n\
                  extern int read, unread; extern int other; enum { SEEN }; enum { UNSEEN }; int defined;";
    let kept = rewritten(&[
        ("main.c", "#include \"a.h\"\n#include <stdio.h>\nused f() { return called() + read + SEEN; }"),
        ("a.h", header),
    ]);
    let expected = "typedef int inner ; typedef inner used ; int called ( void ) ; extern int read , unread ; \
                    enum { SEEN } ; int defined ; used f ( ) { return called ( ) + read + SEEN ; }";
    assert_eq!(kept, expected);
}

#[test]
fn a_unit_is_foreign_by_its_path_or_by_a_header_that_it_lacks() {
    let files = [("a.c", "#include <config.h>"), ("a.c", "#include <os2.h>"), ("vms/a.c", "")];
    assert_eq!(files.map(|file| super::parse_strings(&[file]).findings.is_foreign()), [false, true, true]);
}

#[test]
fn every_built_in_header_parses() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src/project/headers");
    let paths = folder.read_dir().expect("the headers").map(|entry| entry.expect("a header").path());
    for path in paths {
        let unit = super::parse(&std::fs::read_to_string(&path).expect("text"));
        let findings = &unit.findings;
        assert_eq!(findings.skipped.len() + findings.guesses.len() + findings.missing_headers.len(), 0, "{path:?}");
    }
}

#[test]
fn a_unit_is_current_until_a_file_or_a_search_changes() {
    let folder = tempfile::tempdir().expect("a folder");
    let mut request = Request { working_directory: folder.path().to_owned(), ..Request::default() };
    let (disk, cache) = (Arc::new(Disk::without_compiler(&request)), HeaderCache::default());
    let save = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().expect("a parent")).expect("a folder");
        std::fs::write(&path, text).expect("a file");
        disk.forget(&[path]);
    };
    save("src/main.c", "#include \"a.h\"\n#include \"later.h\"\nT n;");
    save("include/a.h", "typedef int T;");
    let mut previous: Option<super::ParsedUnit> = None;
    // Whether the last unit is still current, and whether a new one shares the header's tree with it.
    let mut rebuild = |request: &Request| {
        let project = Project::discover(request, &disk, Look::Thorough).expect("a project");
        let unit = parse_whole(&project, &project.compilations[0], &cache);
        let compare = |old: &super::ParsedUnit| {
            let is_shared = Arc::ptr_eq(&old.declarations[0], &unit.declarations[0]);
            (
                old.findings.is_current(&mut crate::project::SearchesAgain::new(&project), &project.compilations[0]),
                is_shared,
            )
        };
        let outcome = previous.as_ref().map(compare);
        previous = Some(unit);
        outcome
    };
    rebuild(&request);
    for (name, text, expected) in [
        ("include/a.h", "typedef int T;", (true, true)),
        ("include/unrelated.h", "", (true, true)),
        ("src/main.c", "#include \"a.h\"\n#include \"later.h\"\nT m;", (false, true)),
        ("include/later.h", "", (false, true)),
        ("include/a.h", "typedef long T;", (false, false)),
        ("src/a.h", "typedef char T;", (false, false)),
    ] {
        save(name, text);
        assert_eq!(rebuild(&request), Some(expected), "{name}");
    }
    request.defines.push("NEW".into());
    assert_eq!(rebuild(&request), Some((false, true)));
}
