//! The forms that random terms are made of.

/// What a program is mostly about. Each has the forms of its terms, and a form that is listed twice is twice as likely.
///
/// In a form, `t` is a term, `s` a small term, `e` a smallest one, `l` a leaf, `v` a variable, `c` a call of a
/// definition, and `m` a set. `b` binds a new name until the bracket round it closes, and `r` is the name that was
/// bound last. `o` is an arithmetic operator, `q` a comparison, and `$$` the operator `$`.
pub const THEMES: [&[&str]; 12] =
    [NUMBERS, NUMBERS, OPERATORS, OPERATORS, FUNCTIONS, FUNCTIONS, DATA, DATA, LITERALS, TREES, GRAMMARS, CHOICES];

#[rustfmt::skip]
pub const NUMBERS: &[&str] = &[
    "$l", "$l", "(pred $v)", "(pred $v)", "(pred $t)", "(succ $t)", "$c", "$c", "$c", "$c", "$c", "$c",
    "(if iszero $v then $s else $t)", "(if iszero $v then $s else $t)", "(if iszero $v then $s else $c)",
    "(if iszero $v then $s else $c)", "(if $t then $t else $t)", "(if leq $v $l then $s else $c)",
    "(if eq $v $v then $s else $c)", "(sub $v $l)", "(add $v $l)", "(λ$b. $t)", "($l $t)", "((λ$b. $t) $s)",
];

#[rustfmt::skip]
pub const OPERATORS: &[&str] = &[
    "$l", "$l", "($v - 1)", "($v $o $l)", "($t $o $t)", "($l $o $c)", "($v $o $l $o $s)", "($s $q $s)", "$c", "$c", "$c", "$c",
    "(if $v == 0 then $s else $c)", "(if $v $q $l then $s else $c)", "(if $v $q $l then $s else $t)",
    "(if $v $o $l $q $l then $c else $s)", "(if $v $q $l && $v $q $l || $s then $s else $c)", "($v $q $l || $c)",
    "($v $q $l && $t)", "($v $o if $s then $s else $t)", "($l $$ $l $$ $t)", "(($o) $s $t)", "(λ$b. $t)", "((λ$b. $t) $s)",
];

#[rustfmt::skip]
const FUNCTIONS: &[&str] = &[
    "$l", "$l", "(λ$b. $t)", "(λ$b. $t)", "(λ$b. $r $r)", "($v $t)", "($v $l)", "($t $t)", "($v $s $s)", "$c", "$c", "$c",
    "((λ$b. $t) $s)", "(let $b = $s in $t)", "(let $b = (λ$b. $t) in $t)", "(K $t $s)", "(Y (λ$b. $t))", "(Y I)", "(pred $v)",
    "(Z (λ$b $b. $t))", "(if $v then $s else $t)", "(if iszero $v then $s else $t)", "(I $t)", "(fst (pair $t $s))",
    "(K (λ$b. $t) (mul 2 2))",
];

#[rustfmt::skip]
pub const DATA: &[&str] = &[
    "$l", "$l", "nil", "(cons $l $t)", "(tail $v)", "(tail $v)", "(head $v)", "(ssucc $t)", "(spred $v)", "$c", "$c", "$c", "$c",
    "($v $s (λ$b $b. $c))", "($v $s (λ$b $b. $t))", "($v $s (λ$b. $c))", "(isnil $v $s $c)", "(if isnil $v then $s else $c)",
    "(if isnil $v then $s else $t)", "($v (λ$b. $t) $s)", "($v (λ$b. false) true $s $c)", "($v $l)", "(append $v $s)",
    "(map (λ$b. $s) $v)", "(length $v)", "(succ $t)",
];

/// Lists and tuples in brackets.
#[rustfmt::skip]
pub const LITERALS: &[&str] = &[
    "$l", "$l", "[]", "[$t]", "[$s, $t]", "($s, $t)", "($t, $l, $s)", "(fst $v)", "(snd $t)", "(tail $v)", "$c", "$c", "$c", "$c",
    "($v (λ$b $b. $t))", "($v (λ$b $b. $c))", "($v $s (λ$b $b. $c))", "($v [] (λ$b $b. [$c]))", "(if isnil $v then $s else $c)",
    "(if fst $v == 0 then $s else $c)", "(map (λ$b. $t) [$l, $s])", "(foldr (λ$b $b. $t) $l $v)", "(append $v [$l])",
];

/// Its programs import [`TREE_LIBRARY`].
#[rustfmt::skip]
pub const TREES: &[&str] = &[
    "$l", "$l", "leaf", "(node $s $l $t)", "(node $c $l $c)", "(left $v)", "$c", "$c", "$c", "($c + $c)", "[$c, $c]",
    "($v $s (λ$b $b $b. $c))", "($v $s (λ$b $b $b. $t))", "($v $s (λ$b $b $b. $t))", "($v 0 (λ$b $b $b. $c + $c))",
    "($v leaf (λ$b $b $b. node $c $l $v))", "($v (λ$b $b. map (λ$b. $c) $v))",
];

pub const TREE_LIBRARY: &str = "\
leaf a b = a
node l v r a b = b l v r
left t = t leaf (λl v r. l)
";

#[rustfmt::skip]
pub const GRAMMARS: &[&str] = &[
    "0", "$m", "$m", "$m", "(f 0)", "(f 0)", "(if x then $t else $t)", "(if x then $s else $t)", "((λx. $t) true)",
    "((λx. $t) false)", "((λx. $t) (not x))", "(let f = λn. if x then f n else 0 in $t)", "(let f = λn. $s in $t)",
    "((λx. if x then $s else $s) (not x))", "((λx. if x then $e else $e) (not x))",
    "((λx. if x then $e else $e) (not x))", "((λx. if x then $e else $e) (if x then false else true))",
    "(K $t $s)", "(λ$b. $t)", "($t $l)", "$c",
];

/// The definitions are members of sets, which a check tests more than once.
#[rustfmt::skip]
pub const CHOICES: &[&str] = &[
    "$l", "$l", "(Y I)", "(if $c then $t else $s)", "(if $c then $t else $s)", "(if $c then $s else $t)",
    "(if $c then $s else $t)", "(if iszero $c then $t else $s)", "(if eq $c $c then $s else $t)", "((λ$b. $t) $c)",
];
