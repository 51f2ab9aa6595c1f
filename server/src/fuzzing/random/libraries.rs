//! The encodings and helpers that exercises import.

use super::naive::choices::Choices;

/// Definitions, each in the spellings that a program chooses from. One uses only those before it.
pub type Library = &'static [&'static [&'static str]];

pub const CHURCH: Library = &[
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

pub const SCOTT: Library = &[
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

pub const PAIR_LISTS: Library = &[
    &["nil = λu. true"],
    &["cons h t = λs. s h t"],
    &["isnil l = l (λh t. false)"],
    &["head l = l (λh t. h)"],
    &["tail l = l (λh t. t)"],
    &["append l m = if isnil l then m else cons (head l) (append (tail l) m)"],
    &["foldr f z l = if isnil l then z else f (head l) (foldr f z (tail l))"],
];

/// Binary trees, with a number in each node.
pub const TREES: Library = &[
    &["leaf = λa b. a"],
    &["node l v r = λa b. b l v r"],
    &["isleaf t = t true (λl v r. false)"],
    &["left t = t leaf (λl v r. l)"],
    &["right t = t leaf (λl v r. r)"],
    &["label t = t 0 (λl v r. v)"],
    &["count t = t 0 (λl v r. succ (add (count l) (count r)))"],
    &["mirror t = t leaf (λl v r. node (mirror r) v (mirror l))"],
];

/// Trees that have a number and a list of trees.
pub const ROSES: Library = &[&["rose v ks = λs. s v ks", "rose v ks = (v, ks)"], &["kids o = o (λv ks. ks)"]];

/// The spellings of one helper differ at the edges: `half 1` is 0 or 1.
pub const HELPERS: Library = &[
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
    &[
        "deal l = if isnil l then ([], []) else deal (tail l) (λa b. (cons (head l) b, a))",
        "deal l = if isnil l then ([], []) else let p = deal (tail l) in (cons (head l) (snd p), fst p)",
    ],
    &["swap p = (snd p, fst p)", "swap p = p (λa b. (b, a))"],
];

const CONSTRUCTORS: [&str; 7] = ["0", "succ", "nil", "cons", "leaf", "node", "rose"];

/// A spelling of each definition that `text` needs, and of the constructors, which inputs are made of.
pub fn used_definitions(text: &str, definitions: &[&[&'static str]], choices: &mut Choices) -> String {
    let mut used: Vec<&str> = Vec::new();
    for spellings in definitions.iter().rev() {
        let name = spellings[0].split(' ').next().unwrap_or_default();
        let mentions = |line: &str| line.split([' ', '(', ')', '[', ']', ',', '\n']).any(|word| word == name);
        if CONSTRUCTORS.contains(&name) || mentions(text) || used.iter().any(|line| mentions(line)) {
            used.push(choices.pick(spellings));
        }
    }
    used.iter().rev().flat_map(|line| [line, "\n"]).collect()
}
