//! Writes random exercises: guarded recursions over numbers and lists, in one of several encodings.
//!
//! Wholly random terms seldom reach the symbolic engine or its arithmetic. These do, and most are one slip from ending.

use super::naive::choices::Choices;

/// Definitions, each in the spellings that a program chooses from. One uses only those before it.
type Library = &'static [&'static [&'static str]];

const CHURCH: Library = &[
    &["0 = λs z. z"],
    &["1 = λs z. s z"],
    &["2 = λs z. s (s z)"],
    &["succ n = λs z. s (n s z)", "succ n = λs z. n s (s z)"],
    &[
        "pred n = λs z. n (λg h. h (g s)) (λu. z) (λu. u)",
        "pred n = fst (n (λp. pair (snd p) (succ (snd p))) (pair 0 0))",
        // It stops at 1.
        "pred n = fst (n (λp. pair (snd p) (succ (snd p))) (pair 0 1))",
    ],
    &["iszero n = n (λu a b. b) (λa b. a)", "iszero n = n (λu. false) true"],
    &["add m n = λs z. m s (n s z)", "add m n = m succ n"],
    &["sub m n = n pred m"],
    &["leq m n = iszero (sub m n)"],
    &["eq m n = and (leq m n) (leq n m)"],
];

const SCOTT: Library = &[
    &["0 = λz s. z"],
    &["succ n = λz s. s n"],
    &["1 = succ 0"],
    &["2 = succ 1"],
    &["pred n = n 0 (λp. p)"],
    &["iszero n = n true (λp. false)"],
    &["add m n = m n (λp. succ (add p n))"],
    &["sub m n = n m (λp. sub (pred m) p)"],
    &["leq m n = m true (λp. n false (λq. leq p q))", "leq m n = iszero (sub m n)"],
    &["eq m n = and (leq m n) (leq n m)"],
];

const PAIR_LISTS: Library = &[
    &["nil = λu. true"],
    &["cons h t = λs. s h t"],
    &["isnil l = l (λh t. false)"],
    &["head l = l (λh t. h)"],
    &["tail l = l (λh t. t)"],
    &["append l m = if isnil l then m else cons (head l) (append (tail l) m)"],
];

/// The spellings of one helper differ at the edges: `half 1` is 0 or 1.
const HELPERS: Library = &[
    &[
        "half n = if leq n 1 then 0 else succ (half (pred (pred n)))",
        "half n = if iszero n then 0 else succ (half (pred (pred n)))",
    ],
    &["min a b = if leq a b then a else b", "min a b = if iszero a then 0 else succ (min (pred a) (pred b))"],
    &[
        "mod a b = if iszero b then a else if leq b a then mod (sub a b) b else a",
        "mod a b = if iszero b then 0 else if leq a b then a else mod (sub a b) b",
        "mod a b = if leq b a then mod (sub a b) b else a",
    ],
    &["size l = if isnil l then 0 else succ (size (tail l))"],
    &["keep p l = if isnil l then nil else if p (head l) then cons (head l) (keep p (tail l)) else keep p (tail l)"],
    &["drop n l = if iszero n then l else if isnil l then nil else drop (pred n) (tail l)"],
    &["take n l = if iszero n then nil else if isnil l then nil else cons (head l) (take (pred n) (tail l))"],
    &[
        "evens l = if isnil l then nil else cons (head l) (if isnil (tail l) then nil else evens (tail (tail l)))",
        "evens l = if isnil l then nil else if isnil (tail l) then nil else cons (head l) (evens (tail (tail l)))",
    ],
];

/// `l` and `m` are lists, and the others are numbers.
const PARAMETERS: &[&[&str]] =
    &[&["x"], &["x", "y"], &["x", "y"], &["x", "y"], &["x", "y", "n"], &["l"], &["l"], &["x", "l"], &["l", "m"]];

// In a form, `x` is a number at hand and `l` a list at hand, `n` and `d` are computed from those, `b` is a test,
// `g` a test that guards the recursion, `c` a call, and `r` what follows the guard.

const BODIES: &[&str] = &["if $g then $x else $r", "if $g then $n else $r", "if $g then $r else $x"];

#[rustfmt::skip]
const STEPS: &[&str] = &[
    "$c", "$c", "$c", "(succ $c)", "(add $c $c)", "(if $b then $c else $c)", "(if $b then $c else $c)",
    "(if $g then $x else $r)", "(if $g then $x else $r)", "(if iszero $c then $x else $c)", "(K $x $c)",
];

#[rustfmt::skip]
const TESTS: &[&str] = &[
    "(iszero $x)", "(iszero $x)", "(iszero $n)", "(leq $x $x)", "(leq $x $x)", "(leq $x $n)", "(leq $n $x)", "(leq $x 1)",
    "(leq 2 $x)", "(eq $x $x)", "(eq $x $n)", "(not (leq $x $x))", "(or $g $g)", "(and $g $g)",
];

const LIST_TESTS: &[&str] = &["(isnil $l)", "(isnil $l)", "(isnil $l)", "(isnil $l)", "(isnil $d)", "(or $g $g)"];

#[rustfmt::skip]
const NUMBERS: &[&str] = &[
    "$x", "(pred $x)", "(pred $x)", "(pred $x)", "(succ $x)", "(succ $x)", "(pred $n)", "(succ $n)", "(sub $x $x)",
    "(sub $x $n)", "(add $x $x)", "(add $x 2)", "(half $x)", "(min $x $n)", "(mod $x $x)", "0", "1", "2",
];

#[rustfmt::skip]
const LISTS: &[&str] = &[
    "$l", "(tail $l)", "(tail $l)", "(tail $l)", "(tail $d)", "(cons $x $d)", "(append $d $d)", "(evens $l)", "(evens $d)",
    "(keep (λe. leq e $x) $d)", "(drop $n $l)", "(take $n $l)", "nil",
];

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
    /// The parameter whose new value is being written. It is the likeliest thing to compute that from.
    replaced: Option<&'static str>,
    functions: &'static [&'static str],
    nests_calls: bool,
    text: String,
}

pub fn exercise(choices: &mut Choices) -> Exercise {
    let (numbers, set) = choices.pick(&[(&[][..], "Nat"), (&[], "Nat"), (CHURCH, "Church"), (SCOTT, "Scott")]);
    let lists = if choices.one_in(3) { PAIR_LISTS } else { &[] };
    let mut writer = Writer {
        parameters: choices.pick(PARAMETERS),
        functions: if choices.one_in(6) { &["f", "g"] } else { &["f"] },
        choices,
        replaced: None,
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
    let library = used_definitions(&text, &[numbers, lists, HELPERS].concat(), choices);
    Exercise { text, library, nests_calls, parameters: parameters.len() }
}

/// A spelling of each definition that `text` needs, and of the constructors, which inputs are made of.
fn used_definitions(text: &str, definitions: &[&[&'static str]], choices: &mut Choices) -> String {
    let mut used: Vec<&str> = Vec::new();
    for spellings in definitions.iter().rev() {
        let name = spellings[0].split(' ').next().unwrap_or_default();
        let mentions = |line: &str| line.split([' ', '(', ')', '\n']).any(|word| word == name);
        if ["0", "succ", "nil", "cons"].contains(&name) || mentions(text) || used.iter().any(|line| mentions(line)) {
            used.push(choices.pick(spellings));
        }
    }
    used.iter().rev().flat_map(|line| [line, "\n"]).collect()
}

fn is_list(parameter: &str) -> bool {
    matches!(parameter, "l" | "m")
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
        self.one_of(BODIES, 4);
        self.text += if is_tied { ")\n" } else { "\n" };
    }

    fn check(&mut self, numbers: &str) {
        if self.parameters.iter().any(|parameter| is_list(parameter)) {
            self.text += &format!("Items ::= nil | cons {numbers} Items\n");
        }
        self.text += "check f";
        for parameter in self.parameters {
            self.text += " ";
            self.text +=
                if is_list(parameter) { "Items" } else { self.choices.pick(&[numbers, numbers, numbers, "2"]) };
        }
        self.text += "\n";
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
            "x" => match self.parameter(false) {
                Some(number) => self.text += number,
                None => self.one_of(&["0", "1", "(head $l)", "(head $l)", "(size $l)"], 1),
            },
            "l" => {
                let list = self.parameter(true);
                self.text += list.unwrap_or("nil");
            }
            "n" => self.one_of(NUMBERS, depth.min(2)),
            "d" => self.one_of(LISTS, depth.min(2)),
            "g" if is_list(self.choices.pick(self.parameters)) => self.one_of(LIST_TESTS, depth.min(2)),
            "g" | "b" => self.one_of(TESTS, depth.min(2)),
            "r" => self.one_of(STEPS, depth),
            "c" => self.call(),
            _ => unreachable!("no form has `${letter}`"),
        }
    }

    fn parameter(&mut self, wants_list: bool) -> Option<&'static str> {
        if self.replaced.is_some_and(|replaced| is_list(replaced) == wants_list) && !self.choices.one_in(3) {
            return self.replaced.take();
        }
        let fitting: Vec<&str> = self.parameters.iter().copied().filter(|name| is_list(name) == wants_list).collect();
        (!fitting.is_empty()).then(|| self.choices.pick(&fitting))
    }

    fn call(&mut self) {
        self.text += "(";
        self.text += self.choices.pick(self.functions);
        for &parameter in self.parameters {
            self.text += " ";
            self.replaced = Some(parameter);
            match self.choices.below(24) {
                0 if !is_list(parameter) && !self.nests_calls => {
                    self.nests_calls = true;
                    self.call();
                }
                1..6 if self.parameters.len() > 1 => self.text += parameter,
                _ => self.one_of(if is_list(parameter) { LISTS } else { NUMBERS }, 2),
            }
        }
        self.replaced = None;
        self.text += ")";
    }
}
