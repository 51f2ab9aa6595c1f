//! The programs that only Descent is given.

/// Whether it ends is the Collatz problem, and each method has more to try than its budget allows.
pub const UNKNOWN: &str = "hard a b c d f = if leq a 1 then f else if iszero (a % 2) then hard (a / 2) c d b (λx. f (pair x a)) else hard (3 * a + 1) (mul d c) b (add a b) (compose f (pair d))\n";

pub const ARITHMETIC: &str = "\
two f x = f (f x)
ten f x = f (f (f (f (f (f (f (f (f (f x)))))))))
times m n f = m (n f)
thousand = times ten (times ten ten)
t n = if iszero n then true else and (t (pred n)) (t (pred n))
";

/// A first definition, and a line that is repeated: `#` is its number, and `@` that of the line before.
#[derive(Clone, Copy)]
pub struct Series {
    pub name: &'static str,
    pub start: &'static str,
    pub step: &'static str,
}

impl Series {
    pub fn text(self, length: usize) -> String {
        let mut text = self.start.to_owned();
        for index in 1..length {
            text += &self.step.replace('#', &index.to_string()).replace('@', &(index - 1).to_string());
            text.push('\n');
        }
        text
    }
}

pub const CHAINS: [Series; 6] = [
    Series { name: "looping", start: "f0 x = f0 x\n", step: "f# x = if iszero x then f@ # else f# (pred x)" },
    Series { name: "church", start: "next n f x = f (n f x)\nn0 f x = x\n", step: "n# = next n@" },
    Series { name: "wrappers", start: "h0 f x = f x\n", step: "h# f x = h@ (λy. f y) x" },
    Series { name: "aliases", start: "f0 = Z (λr x. r x)\n", step: "f# = f@" },
    Series { name: "scott", start: "next n z s = s n\nn0 z s = z\n", step: "n# = next n@" },
    Series { name: "mapping", start: "h0 f l = map f l\n", step: "h# f l = h@ (λy. f y) l" },
];

/// Lists of eight Church booleans, and an adder.
pub const BINARY: Series = Series {
    name: "binary",
    start: "\
TRUE = λa b. a
FALSE = λa b. b
NOT = λp. p FALSE TRUE
AND = λp q. p q FALSE
OR = λp q. p TRUE q
XOR = λp q. p (NOT q) q
PAIR = λa b s. s a b
FST = λp. p TRUE
SND = λp. p FALSE
NIL = λ_. TRUE
NULL = λp. p (λa b. FALSE)
ZZ = λf. (λx. f (λv. x x v)) (λx. f (λv. x x v))
ADDC = ZZ (λr c a b. NULL a (λ_. NIL) (λ_. PAIR (XOR c (XOR (FST a) (FST b)))
  (r (OR (AND (FST a) (FST b)) (AND c (XOR (FST a) (FST b)))) (SND a) (SND b))) NIL)
B0 = PAIR FALSE (PAIR FALSE (PAIR FALSE (PAIR FALSE (PAIR FALSE (PAIR FALSE (PAIR FALSE (PAIR FALSE NIL)))))))
SUCC = λn. ADDC TRUE n B0
",
    step: "B# = SUCC B@",
};

pub const CONSTANTS: Series = Series { name: "`ai=0`", start: "a0=0\n", step: "a#=0" };
pub const FUNCTIONS: Series =
    Series { name: "`fi x = succ (pred x)`", start: "f0 x = x\n", step: "f# x = succ (pred x)" };

/// Each link uses a function that stays `unknown`.
pub const UNKNOWN_CHAIN: Series = Series {
    name: "unkchain",
    start: "col n = if n <= 1 then 0 else if n % 2 == 0 then col (n / 2) else col (3 * n + 1)\nf0 x = col x\n",
    step: "f# x = f@ x + 1",
};

/// Whether a link ends depends on the function that it is given.
pub const DEPENDING_CHAIN: Series =
    Series { name: "depchain", start: "f0 g x = g x\n", step: "f# g x = if g x then f@ g x else f# g (x + 1)" };

/// Functions that all use each other: `#` is the number of one, `@` that of the next, and `?` that of one far off.
fn group(line: &str, size: usize) -> String {
    let mut text = String::new();
    for index in 0..size {
        let [own, next, far] = [index, index + 1, 7 * index + 3].map(|number| (number % size).to_string());
        text += &line.replace('#', &own).replace('@', &next).replace('?', &far);
        text.push('\n');
    }
    text
}

pub fn mutual(size: usize) -> String {
    group("f# x = if x == 0 then # else f@ (x - 1) + f? (x - 1)", size)
}

pub fn mutual_up(size: usize) -> String {
    group("f# x m = if x >= m then # else f@ (x + 1) m", size)
}

pub fn mutual_list(size: usize) -> String {
    group("p# l = if isnil l then # else if head l == # then p@ (tail l) else p? (tail l)", size)
}

pub fn mutual_scott(size: usize) -> String {
    format!("Nil n c = n\nCons h t n c = c h t\n{}", group("p# l = l Nil (λh t. Cons h (p@ t))", size))
}

pub fn mutual_loop(size: usize) -> String {
    group("f# x = if x == 0 then # else f@ x", size)
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

/// Counts up, with this many accumulators.
pub fn params_up(size: usize) -> String {
    let [names, sum] = [" ", " + "].map(|separator| joined(size, separator, |index| format!("x{index}")));
    let next = joined(size, " ", |index| format!("(x{index} + i)"));
    format!("f i k {names} = if i >= k then {sum} else f (i + 1) k {next}\n")
}

/// Counts up, in this many ways.
pub fn branches_up(size: usize) -> String {
    let branch = |index: usize| format!("  else if i % {} == 0 then f (i + {}) n\n", index + 2, index + 1);
    format!("f i n = if i >= n then 0\n{}  else f (i + 1) n\n", joined(size - 1, "", branch))
}

pub fn list_literal(size: usize) -> String {
    let numbers = joined(size, ", ", |index| (index * 7 % 101).to_string());
    format!("xs = [{numbers}]\nsum l = foldr (+) 0 l\ncheck sum xs\nexpect length xs is {size}\n")
}

pub fn nested(size: usize) -> String {
    format!("f = {} x0\n", joined(size, " ", |index| format!("λx{index}.")))
}

/// Insertion sort on short lists. `line` makes an item of a call and its result.
pub fn sorting(count: usize, line: fn(String, String) -> String) -> String {
    let sort = "\
insert x l = if isnil l then [x] else if x <= head l then cons x l else cons (head l) (insert x (tail l))
sort l = if isnil l then [] else insert (head l) (sort (tail l))
";
    let item = |index: usize| {
        let [a, b, c] = [index + 1, index + 2, index + 3];
        line(format!("sort [{c}, {a}, {b}]"), format!("[{a}, {b}, {c}]"))
    };
    format!("{sort}{}\n", joined(count, "\n", item))
}

/// Whether 9! is even, in Scott numerals.
pub const SCOTT_FACTORIAL: &str = "\
Y = λf. (λx. f (x x)) (λx. f (x x))
T = λa b. a
F = λa b. b
Z0 = λz s. z
S1 = λn z s. s n
ADD = Y (λr a b. a b (λp. S1 (r p b)))
MUL = Y (λr a b. a Z0 (λp. ADD b (r p b)))
FAC = Y (λr n. n (S1 Z0) (λp. MUL n (r p)))
EVEN = Y (λr n. n T (λp. p F r))
N9 = S1 (S1 (S1 (S1 (S1 (S1 (S1 (S1 (S1 Z0))))))))
main = EVEN (FAC N9)
";
