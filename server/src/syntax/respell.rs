//! Gives the rarer spellings of one item the kinds of the usual ones, so that the grammar knows only those.
//!
//! Each rule is for text that is otherwise an error: `fun x -> x` has a dot that no λ waits for, and `w <- 1` has an
//! undefined name. What a rule takes to be undefined is kept in `assumed`, for the file and its imports to confirm.

mod claims;

use std::borrow::Cow;
use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::dialect::{Dialect, Reading};
use super::keywords::mark_keywords;
use super::lexer::is_operator;
use super::{Ambiguity, Kind, Span, Token, normalised};

const LAMBDA_WORDS: [&str; 3] = ["fun", "fn", "lam"];
const HOST_COMMANDS: [&str; 4] = ["print", "println", "print_num", "assert"];

/// The tokens of one item, without comments.
#[derive(Default)]
pub(super) struct Respelled {
    /// A token that nobody wrote, such as the λ of `x -> x`, has an empty span.
    pub code: Vec<Token>,
    pub ambiguities: Vec<(Ambiguity, Span)>,
    pub assumed: Vec<Box<str>>,
}

struct Respeller<'a> {
    text: &'a str,
    reading: Reading<'a>,
    item: Respelled,
    bound: OnceCell<FxHashSet<Cow<'a, str>>>,
}

pub(super) fn respell(text: &str, code: &[Token], ends_file: bool, reading: Reading) -> Respelled {
    let item = Respelled { code: code.to_vec(), ..Respelled::default() };
    let mut respeller = Respeller { text, reading, item, bound: OnceCell::new() };
    // Most items have none of the signs that the rules look for, and one pass shows that.
    let last_byte = |token: &Token| text.as_bytes()[token.span.range()].last().copied();
    let has_odd_sign = code.iter().any(|token| matches!(last_byte(token), Some(b'^' | b'&' | b':' | b'!')));
    let may_have_arrow =
        code.iter().any(|token| token.kind == Kind::Dot || matches!(last_byte(token), Some(b'>' | 128..)));
    if has_odd_sign {
        respeller.part_signs();
        respeller.colons();
    }
    respeller.defining_sign();
    respeller.tests();
    if has_odd_sign {
        respeller.glued_inequalities();
    }
    mark_keywords(text, &mut respeller.item.code, reading.dialect);
    respeller.first_word();
    respeller.expectation();
    respeller.backward_steps();
    if has_odd_sign || may_have_arrow {
        respeller.bracketed_binders();
        respeller.lambdas();
    }
    respeller.wrong_signs();
    if ends_file {
        respeller.open_let();
    }
    respeller.item
}

/// `=` is a name before `:=`, as a binder, and right after `(`. The splitter must know, so `code` is a whole region.
pub(super) fn mark_equals_as_name(text: &str, code: &mut [Token]) {
    let is_spelled = |token: &Token, spelling: &str| &text[token.span.range()] == spelling;
    for index in 0..code.len() {
        let (token, after) = (code[index], &code[index + 1..]);
        let is_in_run = |next: &&Token| next.indent.is_none() && (next.kind == Kind::Name || is_spelled(next, "="));
        let run_before = |end: &str| {
            let length = after.iter().take_while(is_in_run).count();
            after.get(length).is_some_and(|next| is_spelled(next, end)).then_some(length)
        };
        let names = match token.kind {
            Kind::Lambda => index + 1..index + 1 + run_before(".").unwrap_or(0),
            Kind::Open => index + 1..code.len().min(index + 2),
            Kind::Equals if after.first().is_some_and(|next| is_spelled(next, ":=")) => index..index + 1,
            Kind::Equals if token.indent == Some(0) && run_before(":=").is_some() => index..index + 1,
            _ => continue,
        };
        for name in code[names].iter_mut().filter(|name| is_spelled(name, "=")) {
            name.kind = Kind::Name;
        }
    }
}

/// Every name that a λ or a left-hand side binds, anywhere in the item.
fn bound_names<'a>(text: &'a str, code: &[Token]) -> FxHashSet<Cow<'a, str>> {
    let mut bound = FxHashSet::default();
    let mut end = 0usize;
    for run in code.chunk_by(|left, right| left.kind == Kind::Name && right.kind == Kind::Name) {
        let before = end.checked_sub(1).map(|index| code[index].kind);
        end += run.len();
        let binds = match (before, code.get(end).map(|token| token.kind)) {
            (Some(Kind::Lambda), _) => true,
            (Some(Kind::Dot), Some(Kind::Dot)) => run.len() == 1,
            (None | Some(Kind::Let | Kind::Def | Kind::Rec | Kind::Separator), Some(Kind::Equals | Kind::Derives)) => {
                true
            }
            _ => false,
        };
        if binds {
            bound.extend(run.iter().map(|token| normalised(&text[token.span.range()])));
        }
    }
    bound
}

fn cut(token: Token, at: u32, kinds: [Kind; 2]) -> [Token; 2] {
    let first = Token { kind: kinds[0], span: Span { end: at, ..token.span }, indent: token.indent };
    [first, Token { kind: kinds[1], span: Span { start: at, ..token.span }, indent: None }]
}

impl<'a> Respeller<'a> {
    fn text_of(&self, token: &Token) -> &'a str {
        &self.text[token.span.range()]
    }

    fn spelling(&self, index: usize) -> &'a str {
        self.item.code.get(index).map_or("", |token| self.text_of(token))
    }

    fn kind(&self, index: usize) -> Option<Kind> {
        self.item.code.get(index).map(|token| token.kind)
    }

    fn is_word(&self, token: &Token) -> bool {
        token.kind == Kind::Name && !is_operator(self.text_of(token))
    }

    /// The index of the first token that is no name.
    fn head_length(&self) -> usize {
        self.item.code.iter().take_while(|token| token.kind == Kind::Name).count()
    }

    fn is_undefined(&mut self, name: &str) -> bool {
        let name = normalised(name);
        let is_undefined = !(self.reading.is_defined)(&name);
        if is_undefined && self.item.assumed.last().is_none_or(|last| **last != *name) {
            self.item.assumed.push(name.into());
        }
        is_undefined
    }

    fn is_free(&mut self, name: &str) -> bool {
        let bound = self.bound.get_or_init(|| bound_names(self.text, &self.item.code));
        !bound.contains(&normalised(name)) && self.is_undefined(name)
    }

    /// The lexer reads the `=^` of `dup=^q.q q` as one symbol.
    fn part_signs(&mut self) {
        let mut glued = Vec::new();
        for index in 0..self.item.code.len() {
            let spelling = self.spelling(index);
            let Some(sign @ ("=" | ":=" | "<-" | "←" | "!=" | "=>")) = spelling.strip_suffix(['^', '&']) else {
                continue;
            };
            let binders = self.item.code[index + 1..].iter().take_while(|token| self.is_word(token)).count();
            if binders > 0 && self.spelling(index + 1 + binders) == "." && self.is_free(spelling) {
                glued.push((index, if matches!(sign, "=" | ":=") { Kind::Equals } else { Kind::Name }));
            }
        }
        for (index, kind) in glued.into_iter().rev() {
            let token = self.item.code[index];
            self.item.code.splice(index..=index, cut(token, token.span.end - 1, [kind, Kind::Name]));
        }
    }

    /// `lambda x: e`. With a dot further on, the colon starts a type.
    fn colons(&mut self) {
        let is_dot = |token: &Token| token.kind == Kind::Dot || matches!(self.text_of(token), "=>" | "⇒" | "↦");
        let mut binders = None;
        for index in self.item.code.iter().rposition(is_dot).unwrap_or(0)..self.item.code.len() {
            if self.spelling(index) == ":" && binders > Some(0) && self.is_undefined(":") {
                self.item.code[index].kind = Kind::Dot;
            }
            binders = match self.item.code[index].kind {
                Kind::Lambda => Some(0),
                Kind::Name if !matches!(self.spelling(index), "then" | "else" | "|") => binders.map(|count| count + 1),
                _ => None,
            };
        }
    }

    /// `name <- e` and `name != e`.
    fn defining_sign(&mut self) {
        let at = 1 + usize::from(self.kind(0) == Some(Kind::Let));
        let (name, sign) = (self.spelling(at - 1), self.spelling(at));
        if !matches!(sign, "<-" | "←" | "!=")
            || self.kind(at - 1) != Some(Kind::Name)
            || Dialect::defining(name) != Dialect::default()
            || self.spelling(at + 1) == ":"
        {
            return;
        }
        // `1 != 2` asks a question, and `1 != λf x. f x` does not.
        let is_numeral = name.bytes().all(|byte| byte.is_ascii_digit());
        let has_lambda = || self.item.code.iter().any(|token| matches!(token.kind, Kind::Lambda | Kind::Dot));
        let compares = sign == "!=" && (self.reading.choices.is_expression || (is_numeral && !has_lambda()));
        if !compares && self.is_free(sign) {
            self.item.code[at].kind = Kind::Equals;
            self.item
                .ambiguities
                .extend((sign == "!=").then_some((Ambiguity::UnequalDefines, self.item.code[at].span)));
        }
    }

    /// Between `if` and `then`, an `=` that no `let` needs is a name.
    fn tests(&mut self) {
        let last_sign = self.item.code.iter().rposition(|token| token.kind == Kind::Equals).unwrap_or(0);
        let follows_an_if = self.item.code[..last_sign].iter().any(|token| self.text_of(token) == "if");
        if !self.reading.dialect.has_conditionals() || !follows_an_if {
            return;
        }
        // Each `if` that waits for its `then`, with the depth of its brackets and the signs since.
        let mut waiting: Vec<(usize, Vec<usize>)> = Vec::new();
        let (mut depth, mut is_in_binding, mut tests) = (0usize, false, Vec::new());
        for (index, token) in self.item.code.iter().enumerate() {
            match self.text_of(token) {
                "(" | "[" => depth += 1,
                ")" | "]" => {
                    while waiting.pop_if(|(at, _)| *at == depth).is_some() {}
                    depth = depth.saturating_sub(1);
                }
                "if" => waiting.push((depth, Vec::new())),
                "then" => tests.extend(waiting.pop_if(|(at, _)| *at == depth).into_iter().flat_map(|(_, signs)| signs)),
                "=" if token.kind == Kind::Equals && !is_in_binding => {
                    waiting.last_mut().into_iter().for_each(|(_, signs)| signs.push(index))
                }
                _ => {}
            }
            is_in_binding =
                matches!(token.kind, Kind::Let | Kind::Separator) || (is_in_binding && token.kind == Kind::Name);
        }
        let head = self.head_length();
        for index in tests {
            // `if c = c then` defines `if` where `then` is a name.
            let may_define = index == head && !self.reading.choices.is_expression;
            if self.is_undefined("then") && (!may_define || self.is_free("then") || self.has_free_else(index)) {
                self.name_test(index);
            }
        }
    }

    fn has_free_else(&mut self, after: usize) -> bool {
        self.item.code[after..].iter().any(|token| self.text_of(token) == "else") && self.is_free("else")
    }

    fn name_test(&mut self, index: usize) {
        self.item.code[index].kind = Kind::Name;
        // The lexer reads `n!=0` as `n!`, `=` and `0`.
        let left = self.spelling(index - 1);
        let is_glued = self.item.code[index - 1].span.end == self.item.code[index].span.start;
        if is_glued && left.len() > 1 && left.ends_with('!') && self.is_free(left) {
            self.item.code[index - 1].span.end -= 1;
            self.item.code[index].span.start -= 1;
        }
    }

    /// The lexer reads `n!=0` as `n!`, `=` and `0`. Where no binding needs that `=`, it is an error otherwise.
    fn glued_inequalities(&mut self) {
        for index in 1..self.item.code.len() {
            let (left, sign) = (self.spelling(index - 1), self.item.code[index]);
            let is_glued = self.item.code[index - 1].span.end == sign.span.start && self.text_of(&sign) == "=";
            if sign.kind == Kind::Equals && is_glued && left.len() > 1 && left.ends_with('!') && self.is_free(left) {
                self.name_test(index);
            }
        }
    }

    /// `(x) => e`, where an expression starts.
    fn bracketed_binders(&mut self) {
        if self.kind(0) == Some(Kind::Eval) || self.kind(1) == Some(Kind::Derives) {
            return;
        }
        let mut code: Vec<Token> = Vec::with_capacity(self.item.code.len());
        for index in 0..self.item.code.len() {
            let (token, arrow) = (self.item.code[index], self.spelling(index + 3));
            let follows_a_term = code
                .last()
                .is_some_and(|last| matches!(last.kind, Kind::Name | Kind::Close | Kind::CloseList | Kind::Lambda));
            if token.kind == Kind::Open
                && !follows_a_term
                && self.kind(index + 2) == Some(Kind::Close)
                && self.is_word(&self.item.code[index + 1])
                && (arrow == "->" || (arrow == "=>" && self.is_free(arrow)))
            {
                code.push(Token { kind: Kind::Lambda, span: Span::empty(token.span.start), indent: None });
                self.item.code[index + 3].kind = Kind::Dot;
            }
            code.push(token);
        }
        self.item.code = code;
    }

    /// `println e` is `check e`, and in some files `val x = e` is `def x = e`.
    fn first_word(&mut self) {
        let (word, head) = (self.spelling(0), self.head_length());
        let has = |kind: Kind| self.item.code.iter().any(|token| token.kind == kind);
        if head > 1 && self.kind(head) == Some(Kind::Equals) && self.reading.choices.defining_words.contains(&word) {
            self.item.code[0].kind = Kind::Def;
        } else if HOST_COMMANDS.contains(&word)
            && !matches!(self.kind(1), None | Some(Kind::Terminator | Kind::Dot))
            && !matches!(self.kind(head), Some(Kind::Equals | Kind::Derives | Kind::Slash))
            && (!has(Kind::Equals) || has(Kind::Let))
            && self.is_free(word)
        {
            self.item.code[0].kind = Kind::Check;
            self.item.ambiguities.push((Ambiguity::HostCommand, self.item.code[0].span));
        }
    }

    /// Finds a λ for each dot or arrow that has none.
    fn lambdas(&mut self) {
        // In Elsa's checks and in grammars, a name that nothing defines is no error.
        let is_reduction = self.kind(0) == Some(Kind::Eval);
        let has_free_names = is_reduction || self.kind(1) == Some(Kind::Derives);
        let lacks_steps = is_reduction && !self.has_steps();
        let mut code: Vec<Token> = Vec::with_capacity(self.item.code.len());
        // Where the last run of names starts, and whether the last λ was a usual one, which `\x.y. e` lets bind more.
        let (mut run, mut binds_more) = (0usize, false);
        for index in 0..self.item.code.len() {
            let mut token = self.item.code[index];
            let (spelling, before) = (self.text_of(&token), run.checked_sub(1).map(|before| code[before].kind));
            let is_stray = match (token.kind, before) {
                (Kind::Dot, Some(Kind::Lambda)) => {
                    binds_more = true;
                    false
                }
                (Kind::Dot, Some(Kind::Dot)) => !binds_more || code.len() != run + 1,
                (Kind::Dot, _) => true,
                _ => matches!(spelling, "=>" | "⇒" | "↦") && !has_free_names && self.is_free(spelling),
            };
            // In a reduction, the arrow of `id a -> a` is a wrong sign, and binds nothing.
            let is_sign = spelling != "."
                && matches!(before, Some(Kind::Colon | Kind::Step | Kind::Dot))
                && (lacks_steps || (is_reduction && token.indent.is_some()))
                && is_stray
                && !code.get(run).is_some_and(|first| LAMBDA_WORDS.contains(&self.text_of(first)));
            if is_stray && !is_sign && self.start_lambda(&mut code, run, token) {
                (token.kind, binds_more) = (Kind::Dot, false);
            }
            code.push(token);
            if token.kind != Kind::Name {
                run = code.len();
            }
        }
        self.item.code = code;
    }

    /// Puts a λ among the names `code[run..]`, which `dot` follows, if a spelling of λ fits them.
    fn start_lambda(&mut self, code: &mut Vec<Token>, run: usize, dot: Token) -> bool {
        let words = code.len() - code[run..].iter().rev().take_while(|token| self.is_word(token)).count();
        let Some(&last) = code[words..].last() else { return false };
        let is_arrow = self.text_of(&dot) != ".";
        let sign = (words > run && !is_arrow && matches!(self.text_of(&code[words - 1]), "^" | "&")).then(|| words - 1);
        let spelled = (words..code.len() - 1).filter(|&index| LAMBDA_WORDS.contains(&self.text_of(&code[index])));
        let candidates: Vec<usize> = sign.into_iter().chain(spelled).collect();
        if let Some(&index) = candidates.iter().find(|&&index| self.is_free(self.text_of(&code[index]))) {
            code[index].kind = Kind::Lambda;
            return true;
        }
        if is_arrow {
            return words == run && self.start_bare_lambda(code, run);
        }
        let word = self.text_of(&last);
        let has_binder = word
            .strip_prefix('L')
            .is_some_and(|rest| rest.starts_with(|first: char| first.is_alphabetic() || first == '_'));
        if !(has_binder && last.span.end == dot.span.start && self.is_undefined(word) && self.is_free("L")) {
            return false;
        }
        code.pop();
        code.extend(cut(last, last.span.start + 1, [Kind::Lambda, Kind::Name]));
        self.item.ambiguities.push((Ambiguity::CapitalLambda, last.span));
        true
    }

    /// `f x -> e`, where an expression starts.
    fn start_bare_lambda(&mut self, code: &mut Vec<Token>, run: usize) -> bool {
        let start = match run.checked_sub(1).map(|before| code[before].kind) {
            Some(Kind::Def) => run + 1,
            Some(Kind::Close | Kind::CloseList | Kind::Let | Kind::Rec | Kind::Separator | Kind::Lambda) => {
                return false;
            }
            _ => run,
        };
        let Some(&first) = code.get(start) else { return false };
        let is_foreign = |token: &Token| {
            let word = self.text_of(token);
            word.bytes().all(|byte| byte.is_ascii_digit())
                || matches!((self.text_of(&first), word), ("case", "of") | ("match", "with"))
        };
        if code[start..].iter().any(is_foreign) {
            return false;
        }
        if start + 1 < code.len() && LAMBDA_WORDS.contains(&self.text_of(&first)) {
            self.item.ambiguities.push((Ambiguity::WordIsBinder, first.span));
        }
        code.insert(start, Token { kind: Kind::Lambda, span: Span::empty(first.span.start), indent: None });
        true
    }

    /// `let a = 1 in`, and then nothing.
    fn open_let(&mut self) {
        let code = &mut self.item.code;
        let count = |kind: Kind| code.iter().filter(|token| token.kind == kind).count();
        if let [Token { kind: Kind::Let, .. }, .., Token { kind: Kind::In, span, .. }] = code[..]
            && count(Kind::In) == count(Kind::Let)
        {
            code.push(Token { kind: Kind::End, span: Span::empty(span.end), indent: None });
        }
    }
}
