//! The part that holds a program against one of ten times its size.

use crate::binaries::current;
use crate::families::Family::{Chain, Flat, Perm, Ring};
use crate::process::{Job, Observed, times};
use crate::programs::{self, CHAINS};
use crate::table::{goal, header, memory, number, row, time};

const MOST_GROWTH: f64 = 15.0;
/// A run is stopped after this many seconds of CPU time, so that a cliff cannot hold up the benchmark.
const PATIENCE: u64 = 10;
/// No limit is near at this size, so its verdicts are the ones to keep.
const TINY: usize = 4;

/// Writes the program of a size.
type Shape = fn(usize) -> String;

/// Each with its smaller size.
const SHAPES: [(&str, Shape, usize); 13] = [
    ("flat", |size| Flat(size).lambda(), 1000),
    ("chain", |size| Chain(size).lambda(), 1000),
    ("ring", |size| Ring(size).lambda(), 100),
    ("mutual", programs::mutual, 100),
    ("mutualup", programs::mutual_up, 100),
    ("mutuallist", programs::mutual_list, 100),
    ("mutualscott", programs::mutual_scott, 100),
    ("mutualloop", programs::mutual_loop, 100),
    ("paramsup", programs::params_up, 100),
    ("branchesup", programs::branches_up, 100),
    ("listlit", programs::list_literal, 1000),
    ("unkchain", |size| programs::UNKNOWN_CHAIN.text(size), 100),
    ("depchain", |size| programs::DEPENDING_CHAIN.text(size), 100),
];

pub fn growth() {
    let columns =
        ["Program", "Sizes", "CPU time", "Of the larger", "Ratio", "Peak", "Of the larger", "Verdicts", "Goal"];
    header("Growth", &columns);
    let check = |text: String| Job::check(&current(), &text);
    for (name, shape, size) in SHAPES {
        compare(name, [size, 10 * size], |size| check(shape(size)));
    }
    compare("perm", [6, 12], |size| check(Perm(size).lambda()));
    for chain in CHAINS {
        compare(chain.name, [100, 1000], |size| check(chain.text(size)));
    }
    // Only the text has a name for each parameter.
    let check_as_text = |text: String| Job::new(current(), &["check", "a.lam"]).with_file("a.lam", &text);
    compare("nested", [1999, 19_990], |size| check_as_text(programs::nested(size)));
    compare("prompt", [300, 3000], |size| Job::new(current(), &["repl"]).with_input(&Chain(size).lambda()));
    compare("importchain", [30, 300], |size| importing_files(size, false));
    compare("importcycle", [30, 300], |size| importing_files(size, true));
}

/// The check of a folder in which each file imports the one before. In a cycle, the first imports the last.
fn importing_files(count: usize, is_cycle: bool) -> Job {
    let first = if is_cycle { format!("import \"m{}.lam\"\n", count - 1) } else { String::new() };
    let mut job = Job::new(current(), &["check", "--format", "json", "."]).with_file("m0.lam", &(first + "f0 x = x\n"));
    for index in 1..count {
        let text = format!("import \"m{0}.lam\"\nf{index} x = f{0} x\n", index - 1);
        job = job.with_file(&format!("m{index}.lam"), &text);
    }
    job
}

fn compare(name: &str, sizes: [usize; 2], job: impl Fn(usize) -> Job) {
    let observe = |size: usize| job(size).limited("-t", PATIENCE).observe();
    let (name, both_sizes) = (format!("`{name}`"), format!("{}, {}", sizes[0], sizes[1]));
    let wanted = format!("at most {MOST_GROWTH} times both, and the same verdicts");
    let [small, large] = sizes.map(observe);
    if !small.has_ended() || !large.has_ended() {
        let [before, after] =
            [&small, &large].map(|run| if run.has_ended() { time(run.time.cpu) } else { "stopped".into() });
        return row(&[&name, &both_sizes, &before, &after, "", "", "", "", &goal(&wanted, false)]);
    }
    let mut verdicts = vec![verdicts_in_turn(&observe(TINY)), verdicts_in_turn(&small), verdicts_in_turn(&large)];
    verdicts.dedup();
    let [before, after] = times([&job(sizes[0]), &job(sizes[1])]).map(|time| time.cpu);
    let is_too_large = large.megabytes > MOST_GROWTH * small.megabytes;
    row(&[
        &name,
        &both_sizes,
        &time(before),
        &time(after),
        &number(after / before),
        &memory(small.megabytes),
        &memory(large.megabytes),
        &verdicts.join(" → "),
        &goal(&wanted, after <= MOST_GROWTH * before && !is_too_large && verdicts.len() == 1),
    ]);
}

/// A row of equal verdicts counts once, so that the text is the same at any size.
fn verdicts_in_turn(observed: &Observed) -> String {
    let mut verdicts = observed.verdicts();
    assert!(!verdicts.is_empty(), "there is no verdict in:\n{}", observed.output);
    verdicts.dedup();
    if verdicts.len() > 5 { format!("{} changes", verdicts.len() - 1) } else { verdicts.join(", ") }
}
