//! Where a walk starts, where it ends, and what is shown of it.

use super::{ask, slice};
use crate::query::{Basis, Options, Question};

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
fn a_likely_answer_has_no_note_that_names_nothing() {
    let source = "\
struct job { int state; };
void *malloc(unsigned long);
int pthread_create(long *, void *, void *(*)(void *), void *);
static void *work(void *job) { ((struct job *)job)->state = 1; return 0; }
int main(void) {
    long thread;
    struct job *job = malloc(4);
    pthread_create(&thread, 0, work, job);
    return job->state;
}
";
    let speaks_of_threads = |basis| {
        let options = Options { basis, ..Options::default() };
        let (answer, lines) = ask(source, &options, |at| Question::Reach(at(9, "state")));
        assert!(lines.contains(&4), "{lines:?}");
        answer.notes.iter().any(|note| note.contains("shares some memory behind pointers"))
    };
    assert_eq!([Basis::Whole, Basis::Likely].map(speaks_of_threads), [true, false]);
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

#[test]
fn reach_says_when_only_code_that_nothing_calls_assigns_the_value() {
    let notes = |call: &str| {
        let source = format!("int level;\nvoid set(void) {{ level = 1; }}\nint main(void) {{ {call}\nreturn level; }}");
        ask(&source, &Options::default(), |at| Question::Reach(at(4, "level"))).0.notes
    };
    assert!(notes("")[0].contains("`defs` lists"));
    assert!(notes("set();").is_empty() && notes("level = 2;").is_empty());
}

#[test]
fn why_says_when_it_is_asked_the_wrong_way_round() {
    let source = "int main(int argc, char **argv) {\nint half = argc / 2;\nint spare = 3;\nreturn half; }";
    let is_told = |criterion, place| {
        let (answer, _) =
            ask(source, &Options::default(), |at| Question::Why { criterion: at(criterion, ""), place: at(place, "") });
        answer.notes.iter().any(|note| note.contains("what is affected first"))
    };
    assert_eq!([is_told(2, 4), is_told(4, 2), is_told(4, 3)], [true, false, false]);
}

#[test]
fn a_name_that_nothing_declares_is_not_said_to_be_shared() {
    let source = "\
void (*signal(int, void (*)(int)))(int);
int stop;
static void on_signal(int number) { stop = number == SIGPIPE; report(SIGPIPE); }
int main(void) {
    signal(SIGPIPE, on_signal);
    return stop + SIGPIPE;
}
";
    let notes = slice(source, 6, "", &Options::default()).0.notes.join("\n");
    assert!(notes.contains("shares") && notes.contains("stop") && !notes.contains("SIGPIPE"), "{notes}");
}

#[test]
fn large_sets_that_share_junctions_meet_only_in_the_regions_that_they_share() {
    let each = |text: &str, from: usize| (from..300).map(|at| text.replace('#', &at.to_string())).collect::<String>();
    let source = format!(
        "void (*signal(int, void (*)(int)))(int);\n{}int *all[] = {{ {} }}, *most[] = {{ {} }};\n\
         static void to_all(int at) {{ *all[at] = 1; }}\n\
         static void to_most(int at) {{ *most[at] = 2; }}\n\
         int main(int sum, char **argv) {{ signal(1, to_all); signal(2, to_most); {}\n\
         sum = v0;\nsum = v1;\nreturn v299; }}",
        each("int v#; ", 0),
        each("&v#, ", 0),
        each("&v#, ", 1),
        each("sum += v#; ", 0),
    );
    let writers = |line, name| ask(&source, &Options::default(), |at| Question::Reach(at(line, name))).1;
    assert_eq!([writers(6, "v0"), writers(7, "v1"), writers(8, "v299")], [vec![2, 3], vec![2, 3, 4], vec![2, 3, 4]]);
}
