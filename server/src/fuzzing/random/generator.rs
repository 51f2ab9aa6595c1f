//! Writes small random programs. They have few names, so that these hide one another often.

use super::exercises::{Exercise, exercise};
use super::naive::choices::Choices;
use super::themes::{CHOICES, DATA, GRAMMARS, LITERALS, NUMBERS, OPERATORS, THEMES, TREE_LIBRARY, TREES};
use crate::prove::{Inputs, Options};
use crate::term::{Order, Rules};

pub struct Program {
    pub text: String,
    /// The file that `text` imports, if it imports one.
    pub library: String,
    pub options: Options,
    /// After a pragma has had its say.
    pub order: Order,
    /// How many members of its inputs a proof of termination is tried on.
    pub trials: usize,
    /// The largest number among those.
    pub largest_number: usize,
    /// If it is an exercise, how many parameters its functions have.
    pub parameters: Option<usize>,
    /// Running every method costs several times as much as finding one proof.
    pub is_cross_checked: bool,
}

const VARIABLES: &[&str] = &["x", "y", "n", "x", "y", "n", "f", "g", "x'", "g'"];
const DEFINITIONS: &[&str] = &["f", "g", "h", "g'"];
const GRAMMAR_NAMES: &[&str] = &["A", "B"];
/// Each has a meaning before a file gives it one.
const TAKEN: &[&str] =
    &["succ", "pred", "iszero", "ztst", "true", "false", "0", "1", "Any", "add", "K", "nil", "cons", "pair"];
const CONSTANTS: &[&str] = &["0", "0", "1", "1", "2", "true", "false", "succ", "pred", "iszero", "I"];
const SETS: &[&str] =
    &["Nat", "Nat", "Nat", "Bool", "Any", "Church", "Scott", "List", "(Fun Nat Nat)", "(Fun Any Bool)"];
const TREE_SETS: &[&str] = &["leaf", "(node leaf Nat leaf)", "(node (node leaf 0 leaf) Nat leaf)"];
const LITERAL_SETS: &[&str] = &["[Nat]", "[Nat, Bool]", "(Nat, Nat)", "(Nat, List)"];
const ORDERS: &[Order] = &[Order::ByValue, Order::ByValue, Order::ByName, Order::Normal];

/// How much is spent on a program. Most faults show in a small one, and those are cheap enough to try by the million.
struct Size {
    /// Of each file, besides a check.
    items: &'static [usize],
    /// Thousandths of the default. The least makes methods stop half way.
    budgets: &'static [u32],
    programs_per_import: usize,
    programs_per_cross_check: usize,
}

const SMALL: Size = Size { items: &[1], budgets: &[1, 2, 3, 5], programs_per_import: 12, programs_per_cross_check: 20 };
const LARGE: Size =
    Size { items: &[1, 2, 2, 3], budgets: &[10, 20, 40], programs_per_import: 4, programs_per_cross_check: 4 };
const CHAIN: Size = Size { items: &[3, 4], budgets: &[20, 40], programs_per_import: 8, programs_per_cross_check: 4 };
const PROGRAMS_PER_LARGE: usize = 16;
const PROGRAMS_PER_EXERCISE: usize = 256;
const PROGRAMS_PER_WHOLE_BUDGET: usize = 10_000;

#[derive(Clone, Copy)]
enum Planned {
    Definition { name: &'static str, arity: usize },
    Grammar(&'static str),
}

struct Generator<'a> {
    choices: &'a mut Choices,
    forms: &'static [&'static str],
    size: &'static Size,
    /// The items that the module at hand can name.
    visible: Vec<Planned>,
    bound: Vec<&'static str>,
    /// Productions may mention `x` and `f`, which their users bind.
    has_open_grammars: bool,
    has_letters: bool,
    has_conditionals: bool,
    /// A definition can name only itself and those before it.
    is_chain: bool,
    text: String,
}

pub fn generate(choices: &mut Choices) -> Program {
    if choices.one_in(PROGRAMS_PER_EXERCISE) { generate_exercise(choices) } else { generate_freely(choices, false) }
}

/// A few definitions, each of which may use those before it, and so their lemmas.
#[cfg(test)]
pub fn generate_chain(choices: &mut Choices) -> Program {
    let mut program = generate_freely(choices, true);
    program.options = Options { rules: Rules::All, ..program.options };
    program
}

/// It may loop on few of its inputs, so it is tried on more, and larger ones.
pub fn generate_exercise(choices: &mut Choices) -> Program {
    let (order, budget_permille) = (choices.pick(ORDERS), choices.pick(&[30, 100, 100]));
    let Exercise { text, library, nests_calls, parameters } = exercise(choices);
    Program {
        text: format!("import \"lib\"\n{text}"),
        library,
        options: Options { order, budget_permille, ..Options::default() },
        order,
        trials: 16,
        largest_number: if nests_calls { 2 } else { 6 },
        parameters: Some(parameters),
        is_cross_checked: choices.one_in(4),
    }
}

fn generate_freely(choices: &mut Choices, is_chain: bool) -> Program {
    let forms = choices.pick(&THEMES);
    let size = if is_chain {
        &CHAIN
    } else if choices.one_in(PROGRAMS_PER_LARGE) {
        &LARGE
    } else {
        &SMALL
    };
    let mut options = Options { budget_permille: choices.pick(size.budgets), ..Options::default() };
    if choices.one_in(PROGRAMS_PER_WHOLE_BUDGET) {
        options.budget_permille = 1000;
    }
    if choices.one_in(5) {
        options.inputs = Inputs::Any;
    }
    if choices.one_in(10) {
        options.rules = Rules::Paper;
    }
    let order = choices.pick(ORDERS);
    let mut generator = Generator {
        has_open_grammars: forms == GRAMMARS || choices.one_in(4),
        choices,
        forms,
        size,
        visible: Vec::new(),
        bound: Vec::new(),
        has_letters: false,
        has_conditionals: true,
        is_chain,
        text: String::new(),
    };
    let mut library = String::from(if forms == TREES { TREE_LIBRARY } else { "" });
    if generator.choices.one_in(size.programs_per_import) {
        library += &generator.library();
    }
    match order {
        Order::ByName if generator.choices.one_in(2) => generator.text += "-- descent: by-name\n",
        Order::Normal if generator.choices.one_in(2) => generator.text += "-- descent: normal-order\n",
        _ => options.order = order,
    }
    generator.file(!library.is_empty());
    // That a witness is no member of its question shows only beside a proof.
    let is_cross_checked = generator.choices.one_in(if forms == CHOICES { 4 } else { size.programs_per_cross_check });
    Program {
        text: generator.text,
        library,
        options,
        order,
        trials: 4,
        largest_number: 3,
        parameters: None,
        is_cross_checked,
    }
}

impl Generator<'_> {
    fn library(&mut self) -> String {
        self.items();
        std::mem::take(&mut self.text)
    }

    fn file(&mut self, has_library: bool) {
        self.has_letters = self.choices.one_in(10);
        if self.has_letters {
            self.text += "-- descent: letters\n";
        }
        if has_library {
            self.text += "import \"lib\"\n";
            self.has_conditionals = !self.choices.one_in(8);
        }
        if !self.has_conditionals {
            self.text += "then x = x\n";
        }
        self.items();
        if self.forms == GRAMMARS || self.forms == CHOICES || self.choices.one_in(3) {
            self.check();
        }
        // This hides a name from the witnesses alone.
        if self.choices.one_in(5) {
            let names = if self.choices.one_in(2) { TAKEN } else { DEFINITIONS };
            self.text += &format!("{} = 2\n", self.choices.pick(names));
        }
    }

    fn chain(&mut self) {
        for &name in &DEFINITIONS[..self.choices.pick(self.size.items)] {
            let arity = self.choices.pick(&[0, 0, 1, 1, 2]);
            let planned = Planned::Definition { name, arity };
            self.visible.retain(|other| !matches!(other, Planned::Definition { name: other, .. } if *other == name));
            let is_recursive = arity > 0 && self.choices.one_in(2);
            if is_recursive {
                self.visible.push(planned);
            }
            self.definition(name, arity);
            if !is_recursive {
                self.visible.push(planned);
            }
            self.bound.clear();
            self.text += "\n";
        }
    }

    fn items(&mut self) {
        if self.is_chain {
            return self.chain();
        }
        let first = self.visible.len();
        let arities: &[usize] = if self.forms == CHOICES { &[0] } else { &[0, 1, 1, 1, 2, 2] };
        let counts = if self.forms == CHOICES { &[1, 1, 3] } else { self.size.items };
        for _ in 0..self.choices.pick(counts) {
            let is_grammar = self.forms == GRAMMARS && self.visible.len() == first || self.choices.one_in(6);
            let own = if self.forms == CHOICES { &DEFINITIONS[..2] } else { DEFINITIONS };
            let names = if self.choices.one_in(12) { TAKEN } else { own };
            self.visible.push(match is_grammar {
                true => Planned::Grammar(self.choices.pick(GRAMMAR_NAMES)),
                false => Planned::Definition { name: self.choices.pick(names), arity: self.choices.pick(arities) },
            });
        }
        for index in first..self.visible.len() {
            match self.visible[index] {
                Planned::Definition { name, arity } => self.definition(name, arity),
                Planned::Grammar(name) => self.grammar(name),
            }
            self.bound.clear();
            self.text += "\n";
        }
    }

    fn definition(&mut self, name: &str, arity: usize) {
        if self.choices.one_in(30) {
            self.text += "-- descent: allow\n";
        }
        self.text += name;
        if self.forms == CHOICES {
            let form = self.choices.pick(&[" = Bool", " = Bool", " = Bool", " = Nat", " = $m", " = $c", " = $c"]);
            return self.form(form, 0);
        }
        if arity == 0 && self.choices.one_in(8) {
            self.text += "/";
            return;
        }
        if arity == 0 && self.choices.one_in(4) {
            return self.form(" = $m", 0);
        }
        (0..arity).for_each(|_| self.form(" $b", 0));
        self.form(" = $t", 3);
    }

    fn grammar(&mut self, name: &str) {
        if self.has_open_grammars {
            self.bound = vec!["f", "x"];
        }
        self.text += name;
        self.form(" ::= $l", 0);
        for _ in 0..self.choices.pick(&[1, 1, 2]) {
            let has_let = self.forms == GRAMMARS && self.has_conditionals;
            let other = if has_let { " | let f = λn. if x then f n else 0 in $t" } else { " | ($l $m)" };
            let form = self.choices.pick(&[" | $t", other]);
            self.form(form, if self.forms == GRAMMARS { 2 } else { 1 });
        }
    }

    fn check(&mut self) {
        let (name, arity) = self.callee().unwrap_or(("I", 1));
        match self.choices.below(8) {
            0..5 if self.forms == CHOICES => self.form("check $t", 3),
            0..4 if self.forms == GRAMMARS => self.form("check $m", 0),
            0..5 => {
                self.text += &format!("check {name}");
                let is_short = arity > 1 && self.choices.one_in(4);
                (usize::from(is_short)..arity).for_each(|_| self.form(" $m", 0));
            }
            5 => {
                self.form("let k = $m in (", 0);
                self.bound.push("k");
                self.form("$t)", 3);
            }
            _ => self.form("check $t", 3),
        }
        self.bound.clear();
        self.text += "\n";
    }

    /// Writes a form, whose terms are at most `depth` deep.
    fn form(&mut self, form: &str, depth: usize) {
        let mut scopes = Vec::new();
        let mut characters = form.chars();
        while let Some(character) = characters.next() {
            match character {
                '$' => self.hole(characters.next().expect("a letter follows"), depth),
                '(' => scopes.push(self.bound.len()),
                ')' => self.bound.truncate(scopes.pop().unwrap_or(self.bound.len())),
                _ => {}
            }
            if character != '$' {
                self.text.push(character);
            }
        }
    }

    fn hole(&mut self, letter: char, depth: usize) {
        match letter {
            't' => self.term(depth),
            's' => self.term(depth.min(1)),
            'e' => self.term(0),
            'l' => self.leaf(),
            'v' if self.bound.is_empty() => self.leaf(),
            'v' => self.text += self.choices.pick(&self.bound),
            'r' => self.text += self.bound[self.bound.len() - 1],
            'b' => self.binder(),
            'c' => self.call(depth),
            'm' if self.forms == TREES && self.choices.one_in(2) => self.text += self.choices.pick(TREE_SETS),
            'm' if self.forms == LITERALS && self.choices.one_in(2) => self.text += self.choices.pick(LITERAL_SETS),
            'm' => self.set(),
            'o' => self.text += self.choices.pick(&["+", "+", "-", "-", "-", "*", "/", "%"]),
            'q' => self.text += self.choices.pick(&["==", "!=", "<", "<=", ">", ">="]),
            '$' => self.text += "$",
            _ => unreachable!("no form has `${letter}`"),
        }
    }

    fn binds_what_grammars_need(&self) -> bool {
        self.bound.contains(&"x") && self.bound.contains(&"f")
    }

    fn binder(&mut self) {
        let name = match self.choices.below(40) {
            0 if !self.has_letters => self.choices.pick(TAKEN),
            1..4 if !self.has_letters => "arg",
            _ => self.choices.pick(VARIABLES),
        };
        self.bound.push(name);
        self.text += name;
    }

    fn term(&mut self, depth: usize) {
        let forms = if self.forms == GRAMMARS && !self.binds_what_grammars_need() { NUMBERS } else { self.forms };
        let Some(depth) = depth.checked_sub(1) else {
            let form = if forms == GRAMMARS { self.choices.pick(&["$l", "$m", "(f 0)"]) } else { "$l" };
            return self.form(form, 0);
        };
        let form = self.choices.pick(forms);
        if form.contains("if ") && !self.has_conditionals {
            return self.form("($v $s $t)", depth);
        }
        self.form(form, depth);
    }

    fn leaf(&mut self) {
        match self.choices.below(40) {
            0..24 if !self.bound.is_empty() => self.text += self.choices.pick(&self.bound),
            24..28 => {
                let (name, _) = self.callee().unwrap_or(("0", 0));
                self.text += name;
            }
            28 => self.text += self.choices.pick(&["Nat", "Bool"]),
            29..32 if self.has_letters && !self.bound.is_empty() && !self.bound.contains(&"k") => {
                self.form("($v$v)", 0)
            }
            _ => self.text += self.choices.pick(CONSTANTS),
        }
    }

    fn callee(&mut self) -> Option<(&'static str, usize)> {
        let definitions = self.visible.iter().filter_map(|&planned| match planned {
            Planned::Definition { name, arity } => Some((name, arity)),
            Planned::Grammar(_) => None,
        });
        let definitions: Vec<_> = definitions.collect();
        (!definitions.is_empty()).then(|| self.choices.pick(&definitions))
    }

    fn call(&mut self, depth: usize) {
        let Some((name, arity)) = self.callee() else { return self.leaf() };
        self.text += &format!("({name}");
        for _ in 0..arity {
            let form = match self.choices.below(4) {
                0 | 1 if self.forms == DATA => self.choices.pick(&[" $v", " (tail $v)", " $s"]),
                0 | 1 if self.forms == LITERALS => self.choices.pick(&[" $v", " (tail $v)", " [$v]", " ($v, $s)"]),
                0 | 1 if self.forms == TREES => self.choices.pick(&[" $v", " $v", " (left $v)", " (node $v 0 $v)"]),
                0 | 1 if self.forms == OPERATORS => self.choices.pick(&[" $v", " ($v - 1)", " ($v $o $l)"]),
                0 | 1 => self.choices.pick(&[" $v", " (pred $v)", " (pred $v)", " (succ $v)"]),
                _ => " $t",
            };
            self.form(form, depth.min(2));
        }
        self.text += ")";
    }

    fn set(&mut self) {
        let grammars = self.visible.iter().filter_map(|&planned| match planned {
            Planned::Grammar(name) => Some(name),
            Planned::Definition { .. } => None,
        });
        let grammars: Vec<_> = grammars.collect();
        if grammars.is_empty() || self.forms != GRAMMARS && self.choices.one_in(3) {
            self.text += self.choices.pick(SETS);
            return;
        }
        let name = self.choices.pick(&grammars);
        if self.has_open_grammars && !self.binds_what_grammars_need() {
            let arguments = self.choices.pick(&["I true", "I false", "$l $l"]);
            return self.form(&format!("((λf x. {name}) {arguments})"), 0);
        }
        self.text += name;
    }
}
