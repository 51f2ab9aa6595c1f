//! Translates terms, and all the definitions that they use, into a program of Elsa's.
//!
//! A built-in number or boolean acts as its Church encoding, so it becomes a definition. `K 2 y` gives:
//!
//! ```text
//! let K = \x u -> x
//! let n2 = \f x -> f (f x)
//! K n2 y
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Names;
use super::syntax::{Lack, Spelling, written};
use crate::budget::Budget;
use crate::explain::{Naming, clipped, name_of};
use crate::ide::steps::subject::Subject;
use crate::rewrite::{Named, Shown, Terms};
use crate::term::{Definition, Fingerprint, Term, TreeNode};

const LARGEST_NUMERAL: u64 = 1000;
/// For reading one definition.
const READING_STEPS: u64 = 1_000_000;

#[derive(Default)]
pub(super) struct Program {
    /// `let` lines. Each comes after those that it uses, unless they use each other.
    pub definitions: Vec<String>,
    pub is_recursive: bool,
    /// For each subject that Elsa can write.
    pub terms: Vec<String>,
    /// For each of the others.
    pub errors: Vec<String>,
}

/// A definition, or a subject's term.
struct Part<'a> {
    definition: Definition,
    naming: Naming<'a>,
    any: Option<&'a str>,
    /// `None` for a subject's term.
    name: Option<String>,
}

/// The first pass finds what Elsa lacks, and gathers the names that are in use.
#[derive(Default)]
struct Survey {
    names: FxHashSet<String>,
    is_in_a_definition: bool,
}

struct Translation<'a> {
    names: Names<'a>,
    definitions: FxHashMap<Fingerprint, String>,
    /// By the built-in's own name.
    encodings: FxHashMap<String, String>,
    /// A free variable of one of these names gets another.
    defined: FxHashSet<String>,
    lines: Vec<String>,
}

impl Program {
    /// There is at least one subject.
    pub fn of(subjects: &[Subject]) -> Program {
        let (mut program, mut survey) = (Program::default(), Survey::default());
        let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
        for subject in subjects {
            let own = parts_of(subject);
            // The term comes last, and what it lacks itself is the plainest cause.
            match own.iter().rev().try_for_each(|part| survey.visit(part)) {
                Ok(()) => parts.extend(
                    own.into_iter().filter(|part| part.name.is_none() || seen.insert(part.definition.fingerprint())),
                ),
                Err(cause) => {
                    program.errors.push(format!("Elsa cannot write `{}`: {cause}", clipped(&subject.title, 60)))
                }
            }
        }
        let mut translation = Translation {
            names: Names::new(subjects[0].naming.snapshot, survey.names),
            definitions: FxHashMap::default(),
            encodings: FxHashMap::default(),
            defined: FxHashSet::default(),
            lines: Vec::new(),
        };
        for Part { definition, name, .. } in &parts {
            if let Some(name) = name {
                let name = translation.names.definition(definition, name);
                translation.defined.insert(name.clone());
                translation.definitions.insert(definition.fingerprint(), name);
            }
        }
        for part in &parts {
            let Ok(text) = part.written(&mut translation) else { continue };
            if part.name.is_some() {
                let name = &translation.definitions[&part.definition.fingerprint()];
                let allow = if part.definition.is_recursive() { "-- descent: allow\n" } else { "" };
                translation.lines.push(format!("{allow}let {name} = {text}"));
                program.is_recursive |= part.definition.is_recursive();
            } else {
                program.terms.push(text);
            }
        }
        Program { definitions: translation.lines, ..program }
    }
}

/// All that the term uses, each after what it uses itself, and last the term.
fn parts_of<'a>(subject: &'a Subject) -> Vec<Part<'a>> {
    let (naming, any) = (subject.naming, subject.any.as_deref());
    let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<(Definition, bool)> = subject.term.uses().map(|used| (used, false)).collect();
    pending.reverse();
    while let Some((definition, has_its_uses)) = pending.pop() {
        if has_its_uses {
            let name = Some(name_of(naming, Named::Leaf(TreeNode::Global(definition.clone())), any));
            parts.push(Part { definition, naming, any, name });
        } else if !is_constant(&definition) && seen.insert(definition.fingerprint()) {
            pending.push((definition.clone(), true));
            pending.extend(definition.uses().map(|used| (used, false)).collect::<Vec<_>>().into_iter().rev());
        }
    }
    parts.push(Part { definition: subject.term.clone(), naming, any, name: None });
    parts
}

/// As `x/;` declares one. To Elsa it is a free variable.
fn is_constant(definition: &Definition) -> bool {
    definition.body().terms == [Term::Opaque]
}

impl Part<'_> {
    fn written(&self, spelling: &mut dyn Spelling) -> Result<String, Lack> {
        let mut terms = Terms::named();
        let read = terms.read(&self.definition, None, &mut Budget::new(READING_STEPS));
        let tree = terms.shown(read.map_err(|_| "an input set, or a term that is too large")?, usize::MAX);
        written(self.naming, self.any, &Shown { tree, ..Shown::default() }, spelling)
    }
}

impl Survey {
    fn visit(&mut self, part: &Part) -> Result<(), String> {
        self.is_in_a_definition = part.name.is_some();
        let user = part.name.as_ref().map_or("it".into(), |name| format!("`{name}`"));
        part.written(self)
            .map(drop)
            .map_err(|lack| format!("{user} uses {lack}, and Elsa has only λs, calls and names"))
    }
}

impl Spelling for Survey {
    fn variable(&mut self, name: &str) -> String {
        self.names.insert(name.into());
        name.into()
    }

    fn leaf(&mut self, leaf: &TreeNode, name: &str) -> Result<String, Lack> {
        match leaf {
            TreeNode::Number(number) if *number > LARGEST_NUMERAL => {
                Err(format!("a number above {LARGEST_NUMERAL}, which is too long to write out"))
            }
            TreeNode::Number(_) | TreeNode::Boolean(_) => Ok(name.into()),
            TreeNode::Global(definition) if !is_constant(definition) => Ok(self.variable(name)),
            _ if self.is_in_a_definition => Err(format!("the constant `{name}`")),
            _ => Ok(self.variable(name)),
        }
    }
}

impl Translation<'_> {
    fn encoding(&mut self, built_in: String, term: impl FnOnce() -> String) -> String {
        let name = self.encodings.entry(built_in).or_insert_with_key(|built_in| {
            let name = self.names.fresh(&built_in.to_uppercase(), "");
            self.lines.push(format!("let {name} = {}", term()));
            name
        });
        name.clone()
    }
}

/// `\f x -> f (f x)` for 2.
fn numeral(count: usize) -> String {
    match count.checked_sub(1) {
        None => r"\f x -> x".into(),
        Some(brackets) => format!(r"\f x -> {}f x{}", "f (".repeat(brackets), ")".repeat(brackets)),
    }
}

impl Spelling for Translation<'_> {
    fn variable(&mut self, name: &str) -> String {
        self.names.variable(name)
    }

    fn leaf(&mut self, leaf: &TreeNode, name: &str) -> Result<String, Lack> {
        Ok(match *leaf {
            TreeNode::Number(number) => self.encoding(number.to_string(), || numeral(number as usize)),
            TreeNode::Boolean(true) => self.encoding("true".into(), || r"\x y -> x".into()),
            TreeNode::Boolean(false) => self.encoding("false".into(), || r"\x y -> y".into()),
            TreeNode::Global(ref definition) if !is_constant(definition) => {
                self.definitions[&definition.fingerprint()].clone()
            }
            // The space makes it a name that Elsa cannot read, so it gets a new one.
            _ if self.defined.contains(name) => self.names.variable(&format!("{name} ")),
            _ => self.names.variable(name),
        })
    }
}
