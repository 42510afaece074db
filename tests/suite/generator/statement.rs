//! The functions and statements of random programs.

use fastrand::Rng;

use super::Role;

const PRELUDE: &str = "\
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct pair { unsigned a, b, *link; };
typedef unsigned function(unsigned d, unsigned n, unsigned *q, struct pair *sp);
unsigned g = 1, h = 2;
unsigned k;
unsigned *gp = &h;
unsigned cells[4] = {3, 1, 4, 1};
struct pair gs = {5, 6, &g};
struct pair *node;
union { unsigned whole; unsigned char bytes[4]; } word;
static struct pair *make(unsigned a) {
    struct pair *made = calloc(1, sizeof *made);
    made->a = «a»;
    made->link = &k;
    return made;
}
static void aim(unsigned **pointer, unsigned *target) {
    *pointer = target;
}";

/// How many calls one run of a function may make, loops counted. It bounds the running time.
const CALL_BUDGET: u32 = 3;

pub(super) struct Writer {
    pub(super) random: Rng,
    lines: Vec<(Role, String)>,
    functions: usize,
    is_recursive: bool,
    function: Function,
}

/// The state of the function being written.
#[derive(Default)]
struct Function {
    /// `None` is `main`.
    number: Option<usize>,
    statements_left: u32,
    calls_left: u32,
    counters: u32,
    labels: u32,
    /// Forward jumps whose labels are not placed yet.
    awaited_labels: Vec<u32>,
    /// A label that one jump may go back to.
    earlier_label: Option<u32>,
}

/// Where a statement stands.
#[derive(Clone, Copy)]
struct Nest {
    depth: usize,
    /// The product of the bounds of the loops around it.
    repeats: u32,
    can_break: bool,
}

impl Writer {
    pub(super) fn program(mut random: Rng) -> Vec<(Role, String)> {
        let (functions, is_recursive, size) = (random.usize(1..5), random.bool(), random.u32(3..16));
        let mut writer = Self { random, lines: Vec::new(), functions, is_recursive, function: Function::default() };
        PRELUDE.lines().for_each(|line| writer.line(Role::Frame, 0, line));
        let names: Vec<_> = (0..functions).map(|number| format!("f{number}")).collect();
        writer.line(Role::Frame, 0, format!("function {};", names.join(", ")));
        writer.line(Role::Frame, 0, "function *hook = f0;");
        for number in (0..functions).map(Some).chain([None]) {
            writer.function(number, size);
        }
        writer.lines
    }

    fn line(&mut self, role: Role, depth: usize, text: impl AsRef<str>) {
        self.lines.push((role, "    ".repeat(depth) + text.as_ref()));
    }

    fn function(&mut self, number: Option<usize>, size: u32) {
        self.function = Function { number, statements_left: size, calls_left: CALL_BUDGET, ..Function::default() };
        if let Some(number) = number {
            self.line(
                Role::Frame,
                0,
                format!("unsigned f{number}(unsigned d, unsigned n, unsigned *q, struct pair *sp) {{"),
            );
        } else {
            self.line(Role::Frame, 0, "int main(void) {");
            self.line(Role::Frame, 1, "unsigned d = 2, n = «3», *q = &g;");
            self.line(Role::Frame, 1, "struct pair *sp = make(«7»);");
        }
        for name in ["x", "y", "z", "t"] {
            let value = self.random.u8(..10);
            self.line(Role::Frame, 1, format!("unsigned {name} = «{value}»;"));
        }
        self.line(Role::Frame, 1, "static unsigned calls;");
        self.line(Role::Frame, 1, "unsigned *p = &y;");
        self.line(Role::Frame, 1, "struct pair s = {«8», «n», &h};");
        let counters_line = self.lines.len();
        self.line(Role::Frame, 1, "unsigned i0 = 0");
        if number.is_none() {
            self.line(Role::Statement, 1, "node = make(«9»);");
        }

        let nest = Nest { depth: 1, repeats: 1, can_break: false };
        // So that main reaches every function.
        let mut uncalled = if number.is_none() { 0..self.functions } else { 0..0 };
        while self.function.statements_left > 0 || !uncalled.is_empty() {
            if (self.function.statements_left == 0 || self.random.u8(..3) == 0)
                && let Some(callee) = uncalled.next()
            {
                self.call(nest, &format!("f{callee}"), "d");
            } else {
                self.statement(nest);
            }
        }
        while let Some(label) = self.function.awaited_labels.pop() {
            self.line(Role::Frame, 0, format!("L{label}:;"));
        }
        if number.is_none() {
            ["x", "g", "s.a", "gs.b", "h"].into_iter().for_each(|name| self.probe(nest, name));
        }
        let result = self.result();
        self.line(Role::Frame, 1, result);
        self.line(Role::Frame, 0, "}");
        let more: String = (1..self.function.counters).map(|counter| format!(", i{counter} = 0")).collect();
        self.lines[counters_line].1 += &(more + ";");
    }

    fn block(&mut self, nest: Nest) {
        for _ in 0..self.random.u8(1..4) {
            self.statement(Nest { depth: nest.depth + 1, ..nest });
        }
    }

    fn statement(&mut self, nest: Nest) {
        self.function.statements_left = self.function.statements_left.saturating_sub(1);
        if self.random.u8(..3) == 0
            && let Some(label) = self.function.awaited_labels.pop()
        {
            self.line(Role::Frame, 0, format!("L{label}:;"));
        } else if self.function.labels == 0 && self.random.u8(..6) == 0 {
            (self.function.earlier_label, self.function.labels) = (Some(0), 1);
            self.line(Role::Frame, 0, "L0:;");
        }
        let may_nest = nest.depth < 4 && self.function.statements_left > 0;
        match self.random.u8(..if may_nest { 32 } else { 22 }) {
            0..9 => self.assignment(nest),
            9..13 => self.pointer_statement(nest),
            13..17 => self.some_call(nest),
            17..19 => {
                let name = self.pick(&["x", "y", "z", "t", "g", "h", "k", "n", "s.b", "sp->a", "node->b"]);
                self.probe(nest, name);
            }
            19..22 => self.guarded_jump(nest),
            22..26 => self.branch(nest),
            26..30 => self.repetition(nest),
            _ => self.switch(nest),
        }
    }

    fn probe(&mut self, nest: Nest, name: &'static str) {
        self.line(Role::Probe(name), nest.depth, format!("printf(\"{} %u\\n\", {name});", self.lines.len() + 1));
    }

    fn assignment(&mut self, nest: Nest) {
        let text = match self.random.u8(..12) {
            0 => format!("({})++;", self.place()),
            1 => format!("word.bytes[{}] = «{}»;", self.random.u8(..2), self.value(1)),
            2 => format!("{} && ({} = «{}»);", self.condition(0), self.place(), self.value(0)),
            3..6 => format!("{} += «{}»;", self.place(), self.value(1)),
            _ => format!("{} = «{}»;", self.place(), self.value(2)),
        };
        self.line(Role::Statement, nest.depth, text);
    }

    fn pointer_statement(&mut self, nest: Nest) {
        let text = match self.random.u8(..12) {
            0..3 => format!("{} = {};", self.pick(&["p", "q"]), self.address()),
            3..5 => format!("{} = {};", self.pick(&["gp", "s.link", "sp->link"]), self.lasting_address()),
            5 => format!("aim(&{}, {});", self.pick(&["p", "q"]), self.address()),
            6 => format!("sp = {};", self.pair_address()),
            7 => format!("*{} = *{};", self.pair_address(), self.pair_address()),
            8 => format!("memmove({}, {}, sizeof s);", self.pair_address(), self.pair_address()),
            9 => format!("{} = make(«{}»);", self.pick(&["sp", "node"]), self.value(0)),
            _ => {
                let (first, second) = (self.random.usize(..self.functions), self.random.usize(..self.functions));
                format!("hook = {} ? f{first} : f{second};", self.condition(0))
            }
        };
        self.line(Role::Statement, nest.depth, text);
    }

    /// A call that can close a cycle lowers the depth `d`, and is only made while that is above 0.
    fn some_call(&mut self, nest: Nest) {
        let Some(calls_left) = self.function.calls_left.checked_sub(nest.repeats) else { return self.assignment(nest) };
        self.function.calls_left = calls_left;
        // The number after the last function stands for the pointer.
        let callee = self.random.usize(..=self.functions);
        let is_direct = callee < self.functions;
        let name = if is_direct { format!("f{callee}") } else { "hook".into() };
        if self.function.number.is_none_or(|caller| is_direct && caller < callee) {
            self.call(nest, &name, "d");
        } else if self.is_recursive {
            self.line(Role::Statement, nest.depth, "if (d > 0)");
            self.call(Nest { depth: nest.depth + 1, ..nest }, &name, "d - 1");
        } else {
            self.assignment(nest);
        }
    }

    fn call(&mut self, nest: Nest, callee: &str, depth: &str) {
        let call = format!("{callee}({depth}, «{}», {}, {})", self.value(1), self.address(), self.pair_address());
        // No callee can reach `t`, so it may be read on either side of a call.
        let text = match self.random.u8(..6) {
            0 => format!("{call};"),
            1 => format!("t = t + {call};"),
            2 => format!("t = {} && {call} % 2;", self.condition(0)),
            _ => format!("{} = {call};", self.pick(&["x", "y", "z", "g", "s.a"])),
        };
        self.line(Role::Statement, nest.depth, text);
    }

    /// Only the last statement of a branch jumps, so that there is no dead code.
    fn guarded_jump(&mut self, nest: Nest) {
        let mut condition = self.condition(0);
        let jump = match self.random.u8(..14) {
            0..4 if nest.can_break => "break;".into(),
            4..7 if nest.repeats > 1 => "continue;".into(),
            7..9 if self.function.number.is_some() => self.result(),
            9 if self.function.number.is_some() => "exit(0);".into(),
            10..13 if let Some(label) = self.function.earlier_label.take() => {
                condition = format!("{condition} && {}++ < 1", self.counter());
                format!("goto L{label};")
            }
            _ => {
                self.function.labels += 1;
                self.function.awaited_labels.insert(0, self.function.labels);
                format!("goto L{};", self.function.labels)
            }
        };
        self.line(Role::Statement, nest.depth, format!("if ({condition}) {{"));
        if self.random.bool() {
            self.assignment(Nest { depth: nest.depth + 1, ..nest });
        }
        self.line(Role::Frame, nest.depth + 1, format!("⟦{jump}⟧"));
        self.line(Role::Frame, nest.depth, "}");
    }

    fn result(&mut self) -> String {
        if self.function.number.is_some() { format!("return «{}»;", self.value(1)) } else { "return 0;".into() }
    }

    fn branch(&mut self, nest: Nest) {
        let condition = self.condition(1);
        self.line(Role::Statement, nest.depth, format!("if ({condition}) {{"));
        self.block(nest);
        if self.random.bool() {
            self.line(Role::Frame, nest.depth, "} else {");
            self.block(nest);
        }
        self.line(Role::Frame, nest.depth, "}");
    }

    fn repetition(&mut self, nest: Nest) {
        let (counter, bound) = (self.counter(), self.random.u32(2..4));
        let body = Nest { repeats: nest.repeats * bound, can_break: true, ..nest };
        let kind = self.random.u8(..5);
        if kind > 1 {
            self.line(Role::Statement, nest.depth, format!("{counter} = 0;"));
        }
        let mut end = String::from("}");
        match kind {
            0..2 => {
                let header = format!("for ({counter} = 0; {counter} < «{bound}»; {counter}++) {{");
                self.line(Role::Statement, nest.depth, header);
            }
            2 => {
                let condition = self.condition(0);
                self.line(Role::Statement, nest.depth, format!("while ({counter}++ < «{bound}» && {condition}) {{"));
            }
            3 => {
                self.line(Role::Frame, nest.depth, "do {");
                end = format!("}} while (++{counter} < «{bound}»);");
            }
            _ => {
                self.line(Role::Frame, nest.depth, "for (;;) {");
                self.line(Role::Statement, nest.depth + 1, format!("if ({counter}++ >= «{bound}»)"));
                self.line(Role::Frame, nest.depth + 2, "break;");
            }
        }
        self.block(body);
        self.line(Role::Frame, nest.depth, end);
    }

    fn switch(&mut self, nest: Nest) {
        let value = self.value(1);
        self.line(Role::Statement, nest.depth, format!("switch («{value}» % 3) {{"));
        let mut labels = ["case 0:", "case 1:", "case 2:", "default:"];
        self.random.shuffle(&mut labels);
        for label in &labels[..self.random.usize(2..4)] {
            self.line(Role::Frame, nest.depth, label);
            self.block(Nest { can_break: true, ..nest });
            if self.random.u8(..3) > 0 {
                self.line(Role::Frame, nest.depth + 1, "⟦break;⟧");
            }
        }
        self.line(Role::Frame, nest.depth, "}");
    }

    fn counter(&mut self) -> String {
        self.function.counters += 1;
        format!("i{}", self.function.counters - 1)
    }
}
