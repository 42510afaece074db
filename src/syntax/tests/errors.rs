//! A syntax error costs one expression or one declaration, and is reported where it is.

use super::{line, parse, shown};

/// `broken` stands from line 2 on, between two good functions.
#[track_caller]
fn assert_costs_only_itself(broken: &str, fault_line: u32, function: Option<&str>) {
    let unit = parse(&format!("int before(void) {{ return 1; }}\n{broken}\nint after(void)\n{{\n  return 2;\n}}\n"));
    let skipped: Vec<_> =
        unit.findings.skipped.iter().map(|it| (line(&unit, it.fault), it.function.as_deref())).collect();
    assert_eq!(skipped, [(fault_line, function)], "{broken}");
    let names: Vec<_> = unit.declarations.iter().map(|it| shown(&unit, it.tokens[1].origin)).collect();
    assert_eq!(names, ["before", "after"], "{broken}");
}

#[test]
fn an_error_in_an_expression_costs_only_that() {
    for (statement, kept, fault) in [
        ("a = = g(b);", "a a g b b", "="),
        ("a = 1\n  return b;", "a a return b ;", "return"),
        ("a = (1;", "a a", ";"),
        ("a = 1);", "a a", ")"),
        ("a @ p->b;", "a a p", "@"),
        ("return 16 KB;", "return KB", "KB"),
        ("int c = a +, d = 2;", "int c = a a , d = 2", ","),
        ("if (a b) a++;", "if ( a a b b ) a ++", "b"),
        ("for (; a < ; a++) break;", "for ( ; a a ; a ++ ) break", ";"),
        ("b = ({ a +; 1; });", "b = ( { a a ; 1 ; } )", ";"),
    ] {
        let unit = parse(&format!("int f(int a, int b) {{\n  {statement}\n}}"));
        let tokens = unit.declarations[0].tokens.iter().filter(|token| token.is_verbatim).skip(10);
        let tokens = tokens.map(|token| shown(&unit, token.origin)).collect::<Vec<_>>().join(" ");
        assert!(tokens.starts_with(kept), "{statement} gives {tokens}");
        let [guess] = &unit.findings.guesses[..] else { panic!("{statement}: {:?}", unit.findings.guesses) };
        assert!(guess.message.starts_with("an expression of f() is skipped"), "{}", guess.message);
        assert_eq!(shown(&unit, guess.place), fault, "{statement}");
    }
}

#[test]
fn errors_that_could_hide_a_jump_or_a_declaration_cost_the_function() {
    assert_costs_only_itself("int f(int a) {\n  int 3 = a;\n}", 3, Some("f"));
    assert_costs_only_itself("int f(int a) {\n  a = 1\nout: a++;\n}", 4, Some("f"));
    assert_costs_only_itself("int f(int a) {\n  a = @ ({ return 1; });\n}", 3, Some("f"));
    assert_costs_only_itself("int f(int a) {\n  g(@, &&out);\nout: ;\n}", 3, Some("f"));
    assert_costs_only_itself("int f(int a) {\n  else a++;\n}", 3, Some("f"));
    assert_costs_only_itself(&format!("int f(int a) {{\n {}\n}}", "a +;".repeat(101)), 3, Some("f"));
}

#[test]
fn unbalanced_braces() {
    assert_costs_only_itself("int f(int a) {\n  if (a) {\n    a++;\n  return a;\n}", 2, Some("f"));
    assert_costs_only_itself("int f(int a) {\n  a++;", 2, Some("f"));
    assert_costs_only_itself("int f(int a) {\n  if (a)\n    a++;\n  }\n  a = 2;\n}", 7, Some("f"));
    assert_costs_only_itself("}", 2, None);
}

#[test]
fn errors_at_file_scope() {
    assert_costs_only_itself("int n = 1", 3, None);
    assert_costs_only_itself("struct s { int a; }", 3, None);
    assert_costs_only_itself("int f(int a {\n  return a;\n}", 2, Some("f"));
    assert_costs_only_itself("int table[] = { 1, 2;", 2, None);
}

#[test]
fn a_skipped_function_lists_what_it_mentions() {
    let unit = parse("int total;\nvoid f(int a) {\n  int = g(a, total);\n}\n");
    let skipped = &unit.findings.skipped[0];
    assert_eq!(skipped.mentions, ["f", "a", "g", "total"]);
    assert_eq!((skipped.reason.as_str(), shown(&unit, skipped.fault)), ("expected a name before `=`", "="));
    assert!(shown(&unit, skipped.extent).starts_with("void") && shown(&unit, skipped.extent).ends_with('}'));
}

#[test]
fn a_broken_typedef_still_names_a_type() {
    let unit = parse("typedef struct { int a; } ` T;\nint f(int b) { return (T) - b; }");
    assert!(format!("{:?}", unit.declarations[0].tree).contains("Cast("));
}
