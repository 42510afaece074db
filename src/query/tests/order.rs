//! Which lines a person is given first.

use std::sync::Arc;

use super::{ask, open, slice};
use crate::query::for_tests::cases;
use crate::query::{
    Answer, Basis, Count, Criterion, FileCounts, Options, Order, Question, RankedLine, Run, Runs, Selector, Tier,
};

fn ordered() -> Options {
    Options { order: Order::All, ..Options::default() }
}

fn nearest_first(answer: &Answer) -> Vec<u32> {
    answer.order.iter().map(|it| it.line).collect()
}

fn order_of_slice(source: &str, line: u32, name: &str) -> Vec<u32> {
    nearest_first(&slice(source, line, name, &ordered()).0)
}

fn suspects(answer: &Answer) -> Vec<u32> {
    answer.suspects.iter().map(|suspect| suspect.line).collect()
}

#[test]
fn the_criterion_comes_first_then_its_writers_then_their_values_and_then_tests() {
    let source = "\
int main(int argc, char **argv) {
    int limit = 0;
    int base = argc;
    if (argv)
        limit = base * 2;
    return limit;
}
";
    let (answer, _) = slice(source, 6, "limit", &ordered());
    assert_eq!(nearest_first(&answer), [6, 2, 5, 3, 1, 4]);
    let tiers: Vec<Tier> = answer.order.iter().map(|it| it.rank.tier()).collect();
    assert_eq!(tiers[..4], [Tier::Criterion, Tier::Direct, Tier::Direct, Tier::Near]);
}

#[test]
fn after_the_likeliest_writer_come_those_that_name_it_with_repeats_last() {
    let source = "\
int speed;
int main(int argc, char **argv) {
    int *place = &speed;
    if (argc > 1)
        speed = 0;
    if (argc > 2)
        speed =
            argc;
    if (argc > 3)
        speed = 0;
    if (argc > 4)
        *place = 1;
    if (argc > 5)
        speed = 0;
    return speed;
}
";
    let (answer, _) = ask(source, &ordered(), |at| Question::Reach(at(15, "speed")));
    assert_eq!(nearest_first(&answer), [14, 7, 8, 1, 10, 5, 12]);
    assert!(answer.order.is_sorted_by_key(|line| line.rank));
}

#[test]
fn the_row_that_names_a_variable_leads_the_rest_of_its_table() {
    let source = "\
int volume, gamma, speed;
struct { int *place, usual; } options[] = {
    { &volume, 8 },
    { &gamma, 1 },
    { &speed, 5 },
};
int main(int argc, char **argv) {
    *options[argc].place = options[argc].usual;
    return speed;
}
";
    let order = order_of_slice(source, 9, "speed");
    assert_eq!(Vec::from_iter(order.into_iter().filter(|line| (3..=5).contains(line))), [5, 3, 4]);
}

#[test]
fn the_arguments_of_a_parameter_come_before_the_test_around_its_use() {
    let callers: String = (0..40).map(|number| format!("void hit{number}(void) {{ hurt({number}, 1); }}\n")).collect();
    let calls: String = (0..40).map(|number| format!("hit{number}();")).collect();
    let source = format!(
        "int health;\nvoid hurt(int damage, int is_real) {{\nif (is_real)\nhealth -= damage;\n}}\n{callers}\
         int main(void) {{ {calls} }}"
    );
    let order = order_of_slice(&source, 4, "damage");
    assert!(order[2..42].iter().all(|line| (6..46).contains(line)), "{order:?}");
}

#[test]
fn a_members_value_comes_before_the_pointer_that_leads_to_it() {
    let source = "\
struct box { int size; } one, two;
int main(int argc, char **argv) {
    int seed = argc;
    struct box *box = &one;
    one.size = seed;
    return box->size;
}
";
    assert_eq!(order_of_slice(source, 6, "box->size"), [6, 5, 3, 2, 4, 1]);
}

#[test]
fn a_writer_comes_before_the_call_that_passes_its_value_on() {
    let source = "\
int level;
static void set(int to) {
    level = to;
}
int main(int argc, char **argv) {
    int wanted = argc;
    set(wanted);
    return level;
}
";
    assert_eq!(order_of_slice(source, 8, "level"), [8, 3, 2, 7, 6, 5, 1]);
}

#[test]
fn an_argument_that_a_call_hands_back_comes_before_a_test() {
    let source = "\
static int same(int given) { return given; }
int main(int argc, char **argv) {
    int first = argc;
    int got = 0;
    if (argv)
        got = same(first);
    return got;
}
";
    assert_eq!(order_of_slice(source, 7, "got"), [7, 6, 4, 1, 3, 5, 2]);
}

#[test]
fn of_equally_near_lines_those_of_the_criterions_function_come_first() {
    let source = "\
int far;
static void set(void) { far = 1; }
int main(int argc, char **argv) {
    set();
    int close = 2;
    int sum = far + close;
    return sum;
}
";
    assert_eq!(order_of_slice(source, 7, "sum")[..4], [7, 6, 5, 2]);
}

#[test]
fn lines_that_are_only_assumed_come_last() {
    let source = "\
void exit(int);
static void need(int holds) { if (!holds) exit(1); }
int main(int argc, char **argv) {
    int checked = argc;
    need(checked);
    int first = 1;
    int second = first;
    return second;
}
";
    let (answer, _) = slice(source, 8, "second", &ordered());
    assert_eq!((nearest_first(&answer), answer.likely_lines()), (vec![8, 7, 6, 3, 5, 4, 2], 4));
}

#[test]
fn of_two_writers_the_one_nearer_to_the_read_in_a_run_comes_first() {
    let source = |first, second| {
        format!(
            "\
struct stack {{ int top; }};
static void clear(struct stack *own) {{ own->top = 0; }}
static void push(struct stack *own) {{ own->top = 1; }}
static int height(struct stack *own) {{ return own->top; }}
int main(int argc, char **argv) {{
    struct stack stacks[4];
    {first}(stacks + argc);
    {second}(stacks + argc);
    return height(stacks + argc);
}}
"
        )
    };
    let order = |source: String| nearest_first(&ask(&source, &ordered(), |at| Question::Reach(at(4, "own->top"))).0);
    assert_eq!(order(source("clear", "push"))[..2], [3, 2]);
    assert_eq!(order(source("push", "clear"))[..2], [2, 3]);
}

#[test]
fn a_static_dice_suspects_the_nearest_lines_most() {
    let source = "\
int main(int argc, char **argv) {
    int far = 1;
    int middle = far;
    int near = middle;
    int right = 2;
    return near + right;
}
";
    let (answer, _) =
        ask(source, &Options::default(), |at| Question::Dice { bad: at(6, "near"), good: vec![at(6, "right")] });
    assert_eq!(suspects(&answer), [6, 4, 3, 2]);
}

#[test]
fn a_line_that_a_right_value_rests_on_is_less_suspect() {
    let codebase = open("int main(void) {\nint right = 1;\nint wrong = 2;\nreturn right + wrong;\n}\n");
    let file = codebase.units[0].file;
    let counts = FileCounts::new(codebase.sources.get(file).unwrap(), (2..=3).map(|line| Count { line, times: 1 }));
    let runs = Runs { failing: vec![Arc::new(Run { files: vec![counts], ..Run::default() })], passing: Vec::new() };
    let ranked = |good| {
        suspects(
            &codebase.ask(&Question::Suspects { bad: None, good, runs: runs.clone() }, &Options::default()).unwrap(),
        )
    };
    assert_eq!(ranked(Vec::new()), [2, 3]);
    assert_eq!(ranked(vec![Criterion { file, line: 4, selector: Selector::Name("right".into()) }]), [3, 2]);
}

#[test]
fn a_preview_is_the_start_of_the_likely_answer() {
    let likely = Options { basis: Basis::Likely, ..ordered() };
    let (mut compared, mut ruled_out) = (0, 0);
    for (path, source) in cases(&["examples", "control", "likely"]) {
        let codebase = open(&source);
        let at = |line| vec![Criterion { file: codebase.units[0].file, line, selector: Selector::Line }];
        let lines = 1..=source.lines().count() as u32;
        for question in lines.flat_map(|line| [Question::Slice(at(line)), Question::Ripple(at(line))]) {
            assert!(question.has_preview(&likely));
            let Ok(preview) = codebase.ask(&question, &Options { order: Order::Preview, ..likely.clone() }) else {
                continue;
            };
            let complete = codebase.ask(&question, &likely).unwrap();
            let is_in_whole = |own: &RankedLine| complete.order.iter().any(|other| other.line == own.line);
            let (held, others): (Vec<_>, Vec<_>) = preview.order.into_iter().partition(is_in_whole);
            assert!(complete.nearest(&likely).starts_with(&held), "{}: {question:?}", path.display());
            (compared, ruled_out) = (compared + held.len(), ruled_out + others.len());
        }
    }
    assert!(compared > 1000 && ruled_out * 100 < compared, "{ruled_out} beside {compared}");
}

#[test]
fn a_writer_that_names_the_holder_comes_before_one_of_any_such_part() {
    let source = "\
struct text { int length; };
struct label { struct text text; };
static void clear(struct text *text) { text->length = 0; }
static void name(struct label *label) { label->text.length = 4; }
int main(int argc, char **argv) {
    struct label *label = (struct label *)argv[argc];
    if (argc) name(label); else clear(&label->text);
    return label->text.length;
}
";
    assert_eq!(order_of_slice(source, 8, "label->text.length")[..3], [8, 4, 3]);
}

const GUARDED: &str = "\
void *malloc(unsigned long), exit(int);
static void *allocate(unsigned long size) {
    void *block = malloc(size);
    return block;
}
int main(int argc, char **argv) {
    int wanted = argc;
    int count = wanted;
    int size = count;
    if (argc > 9)
        exit(size);
    char *text = allocate(size);
    return text != 0;
}
";

#[test]
fn guards_and_the_inside_of_an_allocator_follow_the_values() {
    let order = order_of_slice(GUARDED, 13, "text");
    assert_eq!(order[..4], [13, 12, 9, 8]);
    assert!([3, 4, 10].iter().all(|line| order[4..].contains(line)), "{order:?}");
}

#[test]
fn a_test_is_no_guard_for_the_code_that_it_leads_to() {
    let order = order_of_slice(GUARDED, 11, "size");
    let place = |line| order.iter().position(|&own| own == line).unwrap();
    assert!(place(10) < place(7), "{order:?}");
}

#[test]
fn the_zeroing_in_an_allocator_is_the_last_of_the_writers() {
    let source = "\
void *calloc(unsigned long, unsigned long);
struct job { int state; };
static void *zeroed(unsigned long size) {
    return calloc(1, size);
}
static void finish(struct job *job) {
    job->state = 2;
}
int main(int argc, char **argv) {
    struct job *job = zeroed(sizeof *job);
    if (argc) finish(job);
    zeroed(argc);
    return job->state;
}
";
    assert_eq!(order_of_slice(source, 13, "job->state")[..3], [13, 7, 4]);
}
