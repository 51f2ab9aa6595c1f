//! The same families of programs for Descent and for Agda.

use std::fmt::{self, Display};

#[derive(Clone, Copy)]
pub enum Family {
    Perm(usize),
    Ring(usize),
    Flat(usize),
    Chain(usize),
}

impl Display for Family {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Family::Perm(size) => write!(out, "perm({size})"),
            Family::Ring(size) => write!(out, "ring({size})"),
            Family::Flat(size) => write!(out, "flat({size})"),
            Family::Chain(size) => write!(out, "chain({size})"),
        }
    }
}

/// `name x others = if iszero x then base else step`, where `#` in `step` is the predecessor of `x`.
struct Function {
    name: String,
    others: String,
    base: String,
    step: String,
}

impl Family {
    fn functions(self) -> Vec<Function> {
        let function = |index: usize, others: &str, base: String, step: String| Function {
            name: format!("f{index}"),
            others: others.into(),
            base,
            step,
        };
        match self {
            Family::Perm(size) => {
                let from = |first: usize| (first..=size).map(|index| format!(" x{index}")).collect::<String>();
                vec![function(0, &from(2), "0".into(), format!("g (f0{} #) (f0 x2 #{})", from(2), from(3)))]
            }
            Family::Ring(size) => (0..size)
                .map(|index| {
                    function(index, " y z", "0".into(), format!("g (f{0} y z #) (f{0} y # z)", (index + 1) % size))
                })
                .collect(),
            Family::Flat(size) => (0..size)
                .map(|index| function(index, " y", index.to_string(), format!("succ (f{index} # y)")))
                .collect(),
            Family::Chain(size) => (1..size)
                .map(|index| function(index, "", format!("f{} {index}", index - 1), format!("f{index} #")))
                .collect(),
        }
    }

    fn helper(self) -> Option<(&'static str, &'static str)> {
        match self {
            Family::Perm(_) | Family::Ring(_) => Some(("g : Nat → Nat → Nat\n", "g a b = a\n")),
            Family::Chain(_) => Some(("f0 : Nat → Nat\n", "f0 x = x\n")),
            Family::Flat(_) => None,
        }
    }

    pub fn lambda(self) -> String {
        let line = |Function { name, others, base, step }| {
            format!("{name} x{others} = if iszero x then {base} else {}\n", str::replace(&step, '#', "(pred x)"))
        };
        self.helper()
            .map(|(_, clause)| clause.to_owned())
            .into_iter()
            .chain(self.functions().into_iter().map(line))
            .collect()
    }

    pub fn agda(self) -> String {
        let mut text =
            "module M where\ndata Nat : Set where\n  zero : Nat\n  succ : Nat → Nat\n{-# BUILTIN NATURAL Nat #-}\n"
                .to_owned();
        text.extend(self.helper().map(|(signature, clause)| format!("{signature}{clause}")));
        let signature = |function: &Function| {
            format!("{} : {}Nat\n", function.name, "Nat → ".repeat(1 + function.others.matches(' ').count()))
        };
        let clauses = |Function { name, others, base, step }: &Function| {
            format!("{name} zero{others} = {base}\n{name} (succ x){others} = {}\n", step.replace('#', "x"))
        };
        // Signatures ahead of their clauses make one mutual block, which only the ring is.
        let functions = self.functions();
        for block in functions.chunks(if matches!(self, Family::Ring(_)) { functions.len() } else { 1 }) {
            text.extend(block.iter().map(signature).chain(block.iter().map(clauses)));
        }
        text
    }
}
