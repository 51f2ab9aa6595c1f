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

/// Each with the verdict of its last definition.
pub const CHAINS: [(Series, &str); 6] = [
    (
        Series { name: "looping", start: "f0 x = f0 x\n", step: "f# x = if iszero x then f@ # else f# (pred x)" },
        "diverges",
    ),
    (Series { name: "church", start: "next n f x = f (n f x)\nn0 f x = x\n", step: "n# = next n@" }, "terminates"),
    (Series { name: "wrappers", start: "h0 f x = f x\n", step: "h# f x = h@ (λy. f y) x" }, "terminates"),
    (Series { name: "aliases", start: "f0 = Z (λr x. r x)\n", step: "f# = f@" }, "diverges"),
    (Series { name: "scott", start: "next n z s = s n\nn0 z s = z\n", step: "n# = next n@" }, "terminates"),
    (Series { name: "mapping", start: "h0 f l = map f l\n", step: "h# f l = h@ (λy. f y) l" }, "terminates"),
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
