//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::config::{Inputs, Options, Settings, Theme};
use crate::ide::DEFAULT_FUEL;
use crate::term::{Order, Rules};

/// Proves or refutes termination of untyped call-by-value λ-programs.
#[derive(Parser)]
#[command(
    name = "descent",
    version,
    after_help = "\
Examples:
  descent check loops.lam        say which definitions terminate
  descent explain loops.lam ack  show why
  descent run loops.lam 'ack 2 3'
  descent eval '(\\x. x + 1) 2'   evaluate, with no file
  descent repl                   try things at a prompt
  descent mark tests.lam class/  give each submission a score

Exit status: 0 clean; 1 an error or a warning was reported; 2 bad usage, or a file that could not be read."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Give a verdict for each definition and check
    #[command(
        after_help = "Examples:\n  descent check loops.lam\n  descent check --no-allow course/\n  descent check --format sarif course/ > descent.sarif\n  echo 'Y (λf. 0)' | descent check --by-name -"
    )]
    Check(Check),
    /// Confirm certificates with the checker alone, and print what they prove
    #[command(after_help = "\
Example:
  descent check --certificates proofs loops.lam
  descent verify proofs/*.json

Exit status: 0 all are confirmed; 1 one is rejected; 2 one cannot be read.")]
    Verify(Verify),
    /// Show the loops and size-change graphs behind a verdict
    #[command(
        after_help = "Examples:\n  descent explain loops.lam ack\n  descent explain --format svg loops.lam ack > ack.svg\n  descent explain --format tikz loops.lam ack > ack.tex\n  descent explain --paper --numbered minimum.lam"
    )]
    Explain(Explain),
    /// Evaluate an expression, or each check that has no input set
    #[command(
        after_help = "Examples:\n  descent run loops.lam\n  descent run loops.lam 'map succ (cons 1 nil)'\n  descent run --trace loops.lam 'K 1 (id 2)'\n  descent run --steps --format latex loops.lam 'K 1 (id 2)' > steps.tex"
    )]
    Run(Run),
    /// Evaluate an expression, with the prelude alone
    #[command(
        after_help = "Examples:\n  descent eval 'map succ [1, 2]'\n  descent eval --steps '(\\f x. f (f x)) succ 0'"
    )]
    Eval(Eval),
    /// Try definitions and expressions at a prompt
    #[command(
        after_help = "Examples:\n  descent repl\n  descent repl loops.lam\n  echo 'ack 2 3' | descent repl loops.lam"
    )]
    Repl(Repl),
    /// Score each submission on the tests of a teacher's file
    #[command(after_help = "\
TESTS names what each submission must define, and may forbid some means. Each `expect` or `eval` in it is a test:
  -- descent: asks PLUS MULT
  -- descent: forbid builtins prelude recursion
  expect PLUS 2 3 is 5

Examples:
  descent mark tests.lam ada.lam    say why each test fails
  descent mark tests.lam class/
  descent mark --format csv tests.lam class/ > marks.csv

Exit status: 0 every submission passes every test; 1 one does not; 2 bad usage, or a fault in TESTS.")]
    Mark(Mark),
    /// Format files in place
    #[command(after_help = "Examples:\n  descent fmt course/\n  descent fmt --check loops.lam")]
    Fmt(Fmt),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for editors that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
        /// Accepted for editors that pass it
        #[arg(long = "clientProcessId", hide = true)]
        client_process_id: Option<u32>,
    },
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  descent completions bash > ~/.local/share/bash-completion/completions/descent")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct Analysis {
    /// Use only the rules of Jones and Bohr's paper
    #[arg(long)]
    pub paper: bool,
    /// Ask about call-by-value, whatever `descent.toml` says
    #[arg(long, conflicts_with_all = ["by_name", "normal_order"])]
    by_value: bool,
    /// Ask about call-by-name, to weak head normal form
    #[arg(long)]
    by_name: bool,
    /// Ask whether there is a normal form, reducing under λ too
    #[arg(long, conflicts_with_all = ["by_name", "paper"])]
    normal_order: bool,
    /// What a function with no `check` line is asked about [default: inferred]
    #[arg(long, value_enum)]
    inputs: Option<InputsFlag>,
    /// Multiply the step budget of each question [default: 1]
    #[arg(long, value_name = "FACTOR", value_parser = budget, allow_negative_numbers = true)]
    budget: Option<u32>,
}

#[derive(Clone, Copy, ValueEnum)]
enum InputsFlag {
    /// The inputs that it was evidently written for
    Inferred,
    /// `Any` for each argument
    Any,
}

fn budget(text: &str) -> Result<u32, String> {
    text.parse().ok().and_then(Options::permille).ok_or_else(|| "it must be a number above 0, such as 0.5 or 10".into())
}

fn order(by_value: bool, by_name: bool, normal_order: bool) -> Option<Order> {
    match (by_value, by_name, normal_order) {
        (true, _, _) => Some(Order::ByValue),
        (_, true, _) => Some(Order::ByName),
        (_, _, true) => Some(Order::Normal),
        _ => None,
    }
}

impl Analysis {
    pub fn settings(&self) -> Settings {
        Settings {
            order: order(self.by_value, self.by_name, self.normal_order),
            inputs: self.inputs.map(|inputs| match inputs {
                InputsFlag::Inferred => Inputs::Inferred,
                InputsFlag::Any => Inputs::Any,
            }),
            rules: self.paper.then_some(Rules::Paper),
            budget_permille: self.budget,
            ..Settings::default()
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum CheckFormat {
    Text,
    Json,
    Sarif,
}

#[derive(Args)]
pub(super) struct Check {
    /// Files, folders, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to print the results
    #[arg(long, value_enum, default_value = "text")]
    pub format: CheckFormat,
    /// In text, list the verdicts of several files too, and not only their diagnostics
    #[arg(long)]
    pub verdicts: bool,
    /// Ignore `-- descent: allow`
    #[arg(long)]
    pub no_allow: bool,
    /// Make a certificate of each proof, and have a small, separate checker confirm it
    #[arg(long)]
    pub certify: bool,
    /// As --certify, and write each certificate to this folder, for `descent verify`
    #[arg(long, value_name = "DIR")]
    pub certificates: Option<PathBuf>,
    #[command(flatten)]
    pub analysis: Analysis,
}

#[derive(Args)]
pub(super) struct Verify {
    /// Files that `check --certificates` has written, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum ExplainFormat {
    Text,
    Svg,
    Dot,
    Tikz,
}

#[derive(Args)]
pub(super) struct Explain {
    /// A file, or `-` for standard input
    pub file: PathBuf,
    /// The definition to explain [default: the last item]
    pub name: Option<String>,
    /// How to draw the graphs
    #[arg(long, value_enum, default_value = "text")]
    pub format: ExplainFormat,
    /// The colours of an SVG or TikZ picture
    #[arg(long, value_enum, default_value = "light")]
    pub theme: Theme,
    /// With --paper: first print the program with its points, and mark the rows that fail
    #[arg(long, requires = "paper")]
    pub numbered: bool,
    #[command(flatten)]
    pub analysis: Analysis,
}

#[derive(Args)]
pub(super) struct Run {
    /// A file, or `-` for standard input
    pub file: PathBuf,
    /// An expression in the names of the file
    #[arg(value_name = "EXPR")]
    pub expression: Option<String>,
    #[command(flatten)]
    pub showing: Showing,
    #[command(flatten)]
    pub evaluation: Evaluation,
}

#[derive(Args)]
pub(super) struct Eval {
    /// An expression. Put it in quotes if the shell would change it
    #[arg(required = true, value_name = "EXPR")]
    pub expression: Vec<String>,
    #[command(flatten)]
    pub showing: Showing,
    #[command(flatten)]
    pub evaluation: Evaluation,
}

#[derive(Args)]
pub(super) struct Repl {
    /// A file whose definitions are checked, and can then be used
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub evaluation: Evaluation,
}

#[derive(Args, Clone, Copy, Default)]
pub(super) struct Showing {
    /// Print the whole term after each β-step or primitive, up to 1,000 lines
    #[arg(long)]
    pub trace: bool,
    /// Print numbered steps, each with its redex marked and what is done to it
    #[arg(long, conflicts_with = "trace")]
    pub steps: bool,
    /// Print the calls of recursive functions, nested, with their arguments and results
    #[arg(long, conflicts_with_all = ["trace", "steps"])]
    pub calls: bool,
    /// How to print the steps. With `latex` or `elsa`, nothing else is printed
    #[arg(long, value_enum, default_value = "text")]
    pub format: RunFormat,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum RunFormat {
    #[default]
    Text,
    Latex,
    Elsa,
}

#[derive(Args)]
pub(super) struct Evaluation {
    /// The most steps that one evaluation may take
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL)]
    pub fuel: u64,
    /// Evaluate by value, whatever `descent.toml` says
    #[arg(long, conflicts_with_all = ["by_name", "normal_order"])]
    by_value: bool,
    /// Evaluate by name
    #[arg(long)]
    by_name: bool,
    /// Reduce to the normal form, under λ too
    #[arg(long, conflicts_with = "by_name")]
    normal_order: bool,
}

impl Evaluation {
    pub fn settings(&self) -> Settings {
        Settings { order: order(self.by_value, self.by_name, self.normal_order), ..Settings::default() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum MarkFormat {
    Text,
    Csv,
    Json,
}

#[derive(Args)]
pub(super) struct Mark {
    /// The teacher's file
    pub tests: PathBuf,
    /// Submissions: files, folders, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to print the marks
    #[arg(long, value_enum, default_value = "text")]
    pub format: MarkFormat,
    /// Test by value, whatever the `descent.toml` of TESTS says
    #[arg(long, conflicts_with_all = ["by_name", "normal_order"])]
    by_value: bool,
    /// Test by name, to weak head normal form
    #[arg(long)]
    by_name: bool,
    /// Test in normal order, reducing under λ too
    #[arg(long, conflicts_with = "by_name")]
    normal_order: bool,
    /// Multiply the step budget of each test [default: 1]
    #[arg(long, value_name = "FACTOR", value_parser = budget, allow_negative_numbers = true)]
    budget: Option<u32>,
}

impl Mark {
    pub fn settings(&self) -> Settings {
        let order = order(self.by_value, self.by_name, self.normal_order);
        Settings { order, budget_permille: self.budget, ..Settings::default() }
    }
}

#[derive(Args)]
pub(super) struct Fmt {
    /// Files, folders, or `-` to format standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and fail if there are any
    #[arg(long)]
    pub check: bool,
}
