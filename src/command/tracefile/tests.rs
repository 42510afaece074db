//! Tracefiles of each tool, against two files of one name.

use base64::Engine;

use super::*;

const SOURCE: &str =
    "int twice(int x)\n{\n    return 2 * x;\n}\n\nint main(void) {\n    // Twice nothing.\n    return twice(0);\n}\n";
const NAMESAKES: &[(&str, &str)] = &[("a/main.c", SOURCE), ("b/main.c", SOURCE)];

/// Each counted line as `name:line`, with `!` if it did not run, and then the remarks. Or the refusal.
fn read_of(files: &[(&str, &str)], tracefile: impl Into<Vec<u8>>) -> String {
    let root = Path::new("/no/such/project");
    let sources = crate::command::sources_in(root, files);
    let reader = TracefileReader::new(Context { sources: &sources, working_directory: root });
    let run = match reader.run(&in_utf8(tracefile.into()), root) {
        Ok(run) => run,
        Err(refusal) => return format!("refused{refusal}"),
    };
    let show =
        |(&(file, line), &ran)| format!("{}:{line}{}", sources.get(file).unwrap().name, if ran { "" } else { "!" });
    let mut lines: Vec<_> = Coverage::of(&run).lines.iter().map(show).collect();
    lines.sort();
    [lines.join(" ")].into_iter().chain(run.remarks).collect::<Vec<_>>().join("; ")
}

fn read(tracefile: impl Into<Vec<u8>>) -> String {
    read_of(NAMESAKES, tracefile)
}

#[test]
fn records_of_one_file_add_up() {
    let tracefile = "#a comment\nTN:\r\nSF:a/main.c\r\nFN:1,4,twice\r\nDA:3,0\r\nDA:8,0\r\nend_of_record\r\n\
                     SF:/no/such/project/a/main.c\nFNL:0,6,9\nFNA:0,1,main\nDA:8,1e+3\nDA:6,-1\nBRDA:8,0,f(a,b),-\nend_of_record\n";
    assert_eq!(read(tracefile), "a/main.c:3! a/main.c:6 a/main.c:8");
}

#[test]
fn any_encoding_and_line_end_is_read() {
    for text in
        ["SF:a/main.c\nDA:3,0\nDA:8,1\n", "\u{feff}SF:a/main.c\r\nDA:3,0\r\nDA:8,1", "SF:a/main.c\rDA:3,0\rDA:8,1"]
    {
        let wide = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        for bytes in [text.into(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] as [Vec<u8>; 3] {
            assert_eq!(read(bytes), "a/main.c:3! a/main.c:8", "{text:?}");
        }
    }
}

#[test]
fn a_run_from_another_checkout_is_matched_by_the_ends_of_paths() {
    assert_eq!(
        read("SF:C:\\ci\\b\\main.c\nFN:2,main.c:twice\nDA:3,1\nSF:/usr/include/stdio.h\nDA:900,1\n"),
        "b/main.c:3"
    );
    assert_eq!(read("SF:../../a/main.c\nDA:3,1\n"), "a/main.c:3");
}

#[test]
fn a_namesake_cuts_nothing() {
    let files = [("app/main.c", SOURCE), ("app/util.c", SOURCE)];
    assert!(read_of(&files, "SF:/ci/other/util.c\nFN:1,pad\nDA:3,0\n").contains("covers none of these files"));
    assert!(read_of(&files, "SF:/ci/other/util.c\nDA:3,0\n").contains("covers none of these files"));
    // Even one with the same functions, once another record shows where the tree was.
    assert_eq!(read_of(&files, "SF:/ci/app/main.c\nDA:3,1\nSF:/ci/other/util.c\nFN:1,twice\nDA:3,0\n"), "app/main.c:3");
    let flat = [("main.c", SOURCE), ("util.c", SOURCE)];
    assert_eq!(read_of(&flat, "SF:/ci/main.c\nDA:3,1\nSF:/ci/other/util.c\nDA:3,0\n"), "main.c:3");
    assert_eq!(read_of(&flat, "SF:main.c\nDA:3,1\nSF:/usr/src/util.c\nDA:3,0\n"), "main.c:3");
}

#[test]
fn a_guess_at_a_file_is_remarked_on() {
    let remarked = read_of(&[("lib/util.c", SOURCE)], "SF:/ci/job/util.c\nFN:1,twice\nDA:3,0\n");
    assert_eq!(remarked, "lib/util.c:3!; /ci/job/util.c is taken to be lib/util.c");
}

#[test]
fn checksums_are_compared_with_either_line_end() {
    let [plain, crlf] = ["    return 2 * x;", "    return 2 * x;\r"].map(md5::compute);
    let base64 = base64::engine::general_purpose::STANDARD_NO_PAD.encode(crlf.0);
    assert_eq!(
        read(format!("SF:a/main.c\nDA:3,1,{base64}\nDA:3,1,{plain:x}\nDA:8,0,None\n")),
        "a/main.c:3 a/main.c:8!"
    );
    assert!(read(format!("SF:a/main.c\nDA:8,1,{base64}\n")).contains("line 8 has changed"));
}

#[test]
fn the_checksum_of_a_whole_file_is_compared() {
    let with_version = |text: &str| read(format!("SF:a/main.c\nVER:{:x}\nDA:3,1\n", md5::compute(text)));
    assert_eq!(with_version(&SOURCE.replace('\n', "\r\n")), "a/main.c:3");
    assert!(with_version(&SOURCE.replace('2', "3")).contains("it has changed since"));
    assert_eq!(read("SF:a/main.c\nVER:r1234\nDA:3,1\n"), "a/main.c:3");
}

#[test]
fn llvm_cov_may_count_comments_and_one_line_past_a_fragment() {
    assert_eq!(
        read("SF:a/main.c\nFN:6,main\nDA:6,1\nDA:7,1\nDA:8,0\nDA:9,1\n"),
        "a/main.c:6 a/main.c:7 a/main.c:8! a/main.c:9"
    );
    assert_eq!(read_of(&[("a.inc", "x = 1;\n")], "SF:a.inc\nDA:1,0\nDA:2,1\n"), "a.inc:1!");
}

#[test]
fn a_file_that_renumbers_its_own_lines_counts_as_run() {
    let generated =
        |own: u32| format!("int f(int x) {{\n#line 40 \"a.y\"\nx++;\n#line {own} \"out/a.c\"\nreturn x;\n}}\n");
    let read = |own| {
        read_of(&[("a.c", &generated(own)), ("b.c", SOURCE)], "SF:a.c\nDA:5,0\nSF:a.y\nDA:40,1\nSF:b.c\nDA:3,1\n")
    };
    assert_eq!(read(5), "a.c:5! b.c:3");
    assert!(read(4).starts_with("b.c:3; a.c counts as run, since its record does not fit: the #line at line 4"));
}

#[test]
fn one_stale_record_or_odd_line_spoils_only_itself() {
    let remarked = read("SF:a/main.c\nFN:4,main\nDA:3,0\nSF:b/main.c\nDA:three,1\nDA:8,0\nend_of_record\nDA:3,0\n");
    let remarks = "a/main.c counts as run, since its record does not fit: it has main() at line 4, which is now at line 6; \
                   line 5 and 1 more cannot be read, so what they count is taken to have run";
    assert_eq!(remarked, format!("b/main.c:8!; {remarks}"));
}

#[test]
fn a_tracefile_with_no_usable_record_is_refused() {
    assert!(read("int x;").starts_with("refused is not an lcov tracefile"));
    assert!(read("SF:other.c\nDA:1,1").contains("covers none of these files, but other.c"));
    assert!(
        read("SF:a/main.c\nDA:10,1")
            .starts_with("refused does not match a/main.c: it counts line 10, but the file ends")
    );
    assert!(read("SF:a/main.c\nDA:5,1").contains("line 5, which has no code"));
    assert!(read("SF:a/main.c\nDA:three,1").starts_with("refused:2: expected DA:LINE,COUNT"));
    assert!(read("SF:a/main.c\nend_of_record\n").contains("no DA: line"));
}

proptest::proptest! {
    #![proptest_config(crate::command::seeded())]

    #[test]
    fn any_text_is_read_or_refused(text in "(SF:a/main\\.c\n|\nDA:|\nFN:|\nFNL:|\nFNA:|\nVER:|[0-9]{1,11}|,|main|\\PC){0,24}") {
        // Only line 0, which no file has, leaves nothing to show.
        proptest::prop_assert!(!read(text.as_str()).is_empty() || text.contains("DA:0"));
    }
}
