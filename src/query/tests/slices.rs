//! Where a walk starts, where it ends, and what is shown of it.

use super::slice;
use crate::query::{Basis, Options};

#[test]
fn a_declaration_stands_for_all_values_of_its_variable() {
    let source = "\
int main(int argc, char **argv) {
    int level;
    int other = 1;
    level = argc;
    return level + other;
}
";
    assert_eq!(slice(source, 2, "level", &Options::default()).1, [1, 2, 4, 5]);
}

#[test]
fn a_jump_depends_on_the_tests_that_lead_to_it() {
    let source = "\
int main(int argc, char **argv) {
    int done = argc > 2;
    while (argc--) {
        if (done)
            break;
    }
    return 0;
}
";
    assert_eq!(slice(source, 5, "", &Options::default()).1, [1, 2, 3, 4, 5]);
}

#[test]
fn a_call_is_shown_for_the_memory_that_passes_through_it() {
    let source = "\
int in, out;
static void copy(void) { out = in; }
int main(int argc, char **argv) {
    in = argc;
    copy();
    return out;
}
";
    assert_eq!(slice(source, 6, "out", &Options { data_only: true, ..Options::default() }).1, [1, 2, 3, 4, 5, 6]);
}

#[test]
fn beyond_a_hub_a_walk_goes_up_again_and_the_answer_says_so() {
    let source = "\
int pthread_create(long *, void *, void *(*)(void *), void *);
int shared;
static void put(int value) { shared = value; }
static int get(void) { return shared; }
static void *work(void *unused) {
    int secret = 7;
    put(secret);
    return 0;
}
int main(void) {
    long thread;
    pthread_create(&thread, 0, work, 0);
    return get();
}
";
    let (answer, lines) = slice(source, 13, "", &Options::default());
    assert!(lines.contains(&6), "{lines:?}");
    assert!(answer.notes[0].contains("another process shares shared:"), "{:?}", answer.notes);
}

#[test]
fn a_likely_slice_of_values_ends_at_a_read_that_a_crowd_writes() {
    let marked = |writers: usize| {
        let writes = "*at++ = 1;\n".repeat(writers);
        let source =
            format!("char bytes[64]; int main(void) {{ char *at = bytes;\n{writes}int got = *at;\nreturn got; }}");
        let options = Options { basis: Basis::Likely, data_only: true, ..Options::default() };
        slice(&source, writers as u32 + 3, "got", &options).1
    };
    assert_eq!(marked(3), [1, 2, 3, 4, 5, 6]);
    assert_eq!(marked(30), [32, 33]);
}
