//! Writes random exercises: guarded recursions over numbers, lists, pairs and trees, in one of several encodings.
//!
//! Wholly random terms seldom reach the symbolic engine or its arithmetic. These do, and most are one slip from ending.

use super::libraries::{self, used_definitions};
use super::naive::choices::Choices;

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Number,
    List,
    Pair,
    Tree,
    Rose,
}

/// A variable's first letter tells its sort.
fn sort_of(variable: &str) -> Sort {
    match &variable[..1] {
        "l" | "m" => Sort::List,
        "p" => Sort::Pair,
        "t" => Sort::Tree,
        "o" => Sort::Rose,
        _ => Sort::Number,
    }
}

#[rustfmt::skip]
const PARAMETERS: &[&[&str]] = &[
    &["x"], &["x"], &["x", "y"], &["x", "y"], &["x", "y"], &["x", "y"], &["x", "y", "n"], &["l"], &["l"], &["x", "l"],
    &["l", "m"], &["p"], &["p", "x"], &["t"], &["t"], &["t", "x"], &["o"],
];

// In a form, `x`, `l`, `p`, `t` and `o` are a number, list, pair, tree and rose tree at hand. `n`, `d` and `u` are a
// number, list and tree computed from those. `b` is a test, `g` a test that guards the recursion, `c` a call, and `r`
// what follows the guard.

const BODIES: &[&str] = &["if $g then $x else $r", "if $g then $n else $r", "if $g then $r else $x"];

#[rustfmt::skip]
const STEPS: &[&str] = &[
    "$c", "$c", "$c", "(succ $c)", "(add $c $c)", "(if $b then $c else $c)", "(if $b then $c else $c)",
    "(if $g then $x else $r)", "(if $g then $x else $r)", "(if iszero $c then $x else $c)", "(K $x $c)",
    "(fst ($c, $c))", "(head [$x, $c])",
];

#[rustfmt::skip]
const TESTS: &[&str] = &[
    "(iszero $x)", "(iszero $x)", "(iszero $n)", "(leq $x $x)", "(leq $x $x)", "(leq $x $n)", "(leq $n $x)", "(leq $x 1)",
    "(leq 2 $x)", "(eq $x $x)", "(eq $x $n)", "(not (leq $x $x))", "(or $g $g)", "(and $g $g)",
];

#[rustfmt::skip]
const INFIX_TESTS: &[&str] = &[
    "($x == 0)", "($x == 0)", "($n == 0)", "($x != $x)", "($x < $x)", "($x <= $n)", "($n > $x)", "($x >= $x)", "($x < 2)",
    "($x <= 1)", "($x == $n)", "($x % 2 == 0)", "($g || $g)", "($g && $g)",
];

const LIST_TESTS: &[&str] = &["(isnil $l)", "(isnil $l)", "(isnil $l)", "(isnil $l)", "(isnil $d)", "(or $g $g)"];
const TREE_TESTS: &[&str] = &["(isleaf $t)", "(isleaf $t)", "(isleaf $t)", "(isleaf $u)", "(or $g $g)"];
const ROSE_TESTS: &[&str] = &["(isnil (kids $o))"];

#[rustfmt::skip]
const NUMBERS: &[&str] = &[
    "$x", "(pred $x)", "(pred $x)", "(pred $x)", "(succ $x)", "(succ $x)", "(pred $n)", "(succ $n)", "(sub $x $x)",
    "(sub $x $n)", "(add $x $x)", "(add $x 2)", "(half $x)", "(min $x $n)", "(mod $x $x)", "0", "1", "2",
];

#[rustfmt::skip]
const INFIX_NUMBERS: &[&str] = &[
    "$x", "($x - 1)", "($x - 1)", "($x - 1)", "($x - 2)", "($x + 1)", "($n + 1)", "($x - $x)", "($x - $n - 1)", "($x + $x)",
    "($x / 2)", "(($x + $x) / 2)", "($x / $n)", "($x % $x)", "($n % 3)", "($x - 2 * $x)", "($x * $x % 5)", "0", "1",
];

#[rustfmt::skip]
const LISTS: &[&str] = &[
    "$l", "(tail $l)", "(tail $l)", "(tail $l)", "(tail $d)", "(cons $x $d)", "(append $d $d)", "(evens $l)", "(evens $d)",
    "(keep (λe. leq e $x) $d)", "(drop $n $l)", "(take $n $l)", "nil", "[]", "[$x]", "[$x, $n]", "(fst (deal $l))",
    "(snd (deal $d))",
];

const PAIRS: &[&str] = &["$p", "($n, $n)", "($n, $n)", "($n, $x)", "(pred (fst $p), $n)", "(snd $p, $n)", "(swap $p)"];

#[rustfmt::skip]
const TREES: &[&str] = &[
    "$t", "$t", "$t", "(left $t)", "(left $t)", "(right $t)", "(right $u)", "(mirror $u)", "(node $u $x leaf)",
    "(node (left $t) $x (right $t))", "(node (left (left $t)) $x (node (right (left $t)) $x (right $t)))", "leaf",
];

const ROSES: &[&str] = &["$o", "$o", "$o", "(rose $x [])", "(rose $n (kids $o))", "(rose $x [$o])"];

pub struct Exercise {
    pub text: String,
    /// The encodings and helpers that `text` uses.
    pub library: String,
    /// A call is an argument of a call, as in Ackermann's function, so that only runs on tiny inputs end in time.
    pub nests_calls: bool,
    /// How many each of its functions has.
    pub parameters: usize,
}

struct Writer<'a> {
    choices: &'a mut Choices,
    parameters: &'static [&'static str],
    /// Those of the parameter that has been taken apart.
    fields: &'static [&'static str],
    /// The parameter whose new value is being written. It is the likeliest thing to compute that from.
    replaced: Option<&'static str>,
    functions: &'static [&'static str],
    has_operators: bool,
    has_scott_lists: bool,
    nests_calls: bool,
    text: String,
}

pub fn exercise(choices: &mut Choices) -> Exercise {
    let (numbers, set, has_operators) = choices.pick(&[
        (&[][..], "Nat", true),
        (&[], "Nat", true),
        (&[], "Nat", false),
        (&[], "Nat", false),
        (libraries::CHURCH, "Church", false),
        (libraries::SCOTT, "Scott", false),
    ]);
    let lists = if choices.one_in(3) { libraries::PAIR_LISTS } else { &[] };
    let mut writer = Writer {
        parameters: choices.pick(PARAMETERS),
        functions: if choices.one_in(6) { &["f", "g"] } else { &["f"] },
        choices,
        fields: &[],
        replaced: None,
        has_operators,
        has_scott_lists: lists.is_empty(),
        nests_calls: false,
        text: String::new(),
    };
    for name in writer.functions {
        writer.function(name);
    }
    if writer.choices.one_in(4) {
        writer.check(set);
    }
    let Writer { text, nests_calls, parameters, .. } = writer;
    let trees = match sort_of(parameters[0]) {
        Sort::Tree => libraries::TREES,
        Sort::Rose => libraries::ROSES,
        Sort::Number | Sort::List | Sort::Pair => &[],
    };
    let library = used_definitions(&text, &[numbers, lists, trees, libraries::HELPERS].concat(), choices);
    Exercise { text, library, nests_calls, parameters: parameters.len() }
}

impl Writer<'_> {
    fn function(&mut self, name: &str) {
        let parameters = self.parameters.join(" ");
        let is_tied = self.functions.len() == 1 && self.choices.one_in(5);
        if is_tied {
            self.text += &format!("{name} = {} (λ{name} {parameters}. ", self.choices.pick(&["Z", "Z", "Y"]));
        } else {
            self.text += &format!("{name} {parameters} = ");
        }
        self.body();
        self.text += if is_tied { ")\n" } else { "\n" };
    }

    /// It starts with a guard, or takes a parameter apart.
    fn body(&mut self) {
        let parameter = self.choices.pick(self.parameters);
        let (form, fields): (_, &[&str]) = match sort_of(parameter) {
            Sort::List if self.has_scott_lists && self.choices.one_in(3) => (" 0 (λv l1. $r)", &["v", "l1"]),
            Sort::Pair if self.choices.one_in(2) => (" (λi j. if $g then $x else $r)", &["i", "j"]),
            Sort::Tree if self.choices.one_in(2) => (" 0 (λt1 v t2. $r)", &["t1", "v", "t2"]),
            Sort::Rose => (" (λv ks. foldr (λo1 s. add s $r) v ks)", &["o1"]),
            _ => return self.one_of(BODIES, 4),
        };
        self.text += parameter;
        self.fields = fields;
        self.one_of(&[form], 4);
        self.fields = &[];
    }

    fn check(&mut self, numbers: &str) {
        let mut line = String::from("check f");
        for parameter in self.parameters {
            let (set, grammar) = match sort_of(parameter) {
                Sort::Number => (self.choices.pick(&[numbers, numbers, numbers, "2"]), ""),
                Sort::List => ("Items", "Items ::= nil | cons # Items\n"),
                Sort::Pair => ("Two", "Two ::= (#, #)\n"),
                Sort::Tree => ("Tree", "Tree ::= leaf | node Tree # Tree\n"),
                Sort::Rose => ("Rose", "Rose ::= rose # Kids\nKids ::= [] | cons Rose Kids\n"),
            };
            if !line.contains(set) {
                self.text += &grammar.replace('#', numbers);
            }
            line += &format!(" {set}");
        }
        self.text += &format!("{line}\n");
    }

    /// At depth 0 it takes the first form, which leads to no other of its kind.
    fn one_of(&mut self, forms: &[&str], depth: usize) {
        let mut parts = if depth == 0 { forms[0] } else { self.choices.pick(forms) }.split('$');
        self.text += parts.next().unwrap_or_default();
        for part in parts {
            self.hole(&part[..1], depth.saturating_sub(1));
            self.text += &part[1..];
        }
    }

    fn hole(&mut self, letter: &str, depth: usize) {
        match letter {
            "x" | "l" | "p" | "t" | "o" => self.at_hand(sort_of(letter)),
            "n" => self.computed(Sort::Number, depth.min(2)),
            "d" => self.computed(Sort::List, depth.min(2)),
            "u" => self.computed(Sort::Tree, depth.min(2)),
            "g" => {
                let sort = sort_of(self.choices.pick(self.parameters));
                self.test(sort, depth.min(2));
            }
            "b" => self.test(Sort::Number, depth.min(2)),
            "r" => self.one_of(STEPS, depth),
            "c" => self.call(),
            _ => unreachable!("no form has `${letter}`"),
        }
    }

    /// A variable, or else a number that is read off the first parameter. Forms ask for no other sort that is missing.
    fn at_hand(&mut self, sort: Sort) {
        if let Some(variable) = self.variable(sort) {
            self.text += variable;
            return;
        }
        let forms: &[&str] = match sort_of(self.parameters[0]) {
            Sort::Pair => &["(fst $p)", "(snd $p)"],
            Sort::Tree => &["0", "1", "(label $t)", "(count $t)"],
            Sort::Rose => &["0", "1", "(fst $o)"],
            Sort::List | Sort::Number => &["0", "1", "(head $l)", "(head $l)", "(size $l)"],
        };
        self.one_of(forms, 1);
    }

    /// A field is likeliest, and next the parameter that is being replaced.
    fn variable(&mut self, sort: Sort) -> Option<&'static str> {
        let fitting = |names: &[&'static str]| -> Vec<&'static str> {
            names.iter().copied().filter(|name| sort_of(name) == sort).collect()
        };
        let (fields, parameters) = (fitting(self.fields), fitting(self.parameters));
        if !fields.is_empty() && !self.choices.one_in(4) {
            return Some(self.choices.pick(&fields));
        }
        if self.replaced.is_some_and(|replaced| sort_of(replaced) == sort) && !self.choices.one_in(3) {
            return self.replaced.take();
        }
        (!parameters.is_empty()).then(|| self.choices.pick(&parameters))
    }

    fn computed(&mut self, sort: Sort, depth: usize) {
        let forms = match sort {
            Sort::Number if self.has_operators => INFIX_NUMBERS,
            Sort::Number => NUMBERS,
            Sort::List => LISTS,
            Sort::Pair => PAIRS,
            Sort::Tree => TREES,
            Sort::Rose => ROSES,
        };
        self.one_of(forms, depth);
    }

    fn test(&mut self, sort: Sort, depth: usize) {
        let forms = match sort {
            Sort::Number | Sort::Pair if self.has_operators => INFIX_TESTS,
            Sort::Number | Sort::Pair => TESTS,
            Sort::List => LIST_TESTS,
            Sort::Tree => TREE_TESTS,
            Sort::Rose => ROSE_TESTS,
        };
        self.one_of(forms, depth);
    }

    fn call(&mut self) {
        self.text += "(";
        self.text += self.choices.pick(self.functions);
        for &parameter in self.parameters {
            self.text += " ";
            self.replaced = Some(parameter);
            match self.choices.below(24) {
                0 if sort_of(parameter) == Sort::Number && !self.nests_calls => {
                    self.nests_calls = true;
                    self.call();
                }
                1..6 if self.parameters.len() > 1 => self.text += parameter,
                _ => self.computed(sort_of(parameter), 2),
            }
        }
        self.replaced = None;
        self.text += ")";
    }
}
