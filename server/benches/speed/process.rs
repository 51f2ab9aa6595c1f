//! The time and memory of whole processes.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;
use tempfile::TempDir;

const INPUT: &str = "input";
const MOST_RUNS: usize = 25;
/// No further run starts after this many seconds for each job.
const PATIENCE: f64 = 1.5;

/// In seconds.
#[derive(Clone, Copy)]
pub struct Time {
    pub wall: f64,
    /// User and system time, of all threads.
    pub cpu: f64,
}

pub struct Observed {
    pub time: Time,
    /// The peak of resident memory. Not a number without GNU `time`.
    pub megabytes: f64,
    pub output: String,
    pub exit_code: Option<i32>,
}

/// A command, to be run in a folder of its own.
pub struct Job {
    words: Vec<OsString>,
    folder: TempDir,
    threads: Option<usize>,
}

impl Job {
    pub fn new(program: impl AsRef<OsStr>, arguments: &[&str]) -> Job {
        let mut words = vec![program.as_ref().to_owned()];
        words.extend(arguments.iter().map(OsString::from));
        Job { words, folder: tempfile::tempdir().expect("a temporary folder"), threads: None }
    }

    pub fn with_file(self, name: &str, text: &str) -> Job {
        std::fs::write(self.folder.path().join(name), text).expect("a temporary file");
        self
    }

    pub fn check(binary: &Path, text: &str) -> Job {
        Job::new(binary, &["check", "--format", "json", "a.lam"]).with_file("a.lam", text)
    }

    pub fn with_input(self, text: &str) -> Job {
        self.with_file(INPUT, text)
    }

    pub fn with_threads(mut self, count: usize) -> Job {
        self.threads = Some(count);
        self
    }

    /// With an option of `ulimit`: `-v` for kilobytes of address space, or `-t` for seconds of CPU time.
    pub fn limited(mut self, option: &str, limit: u64) -> Job {
        let shell = ["sh", "-c", &format!("ulimit {option} {limit} && exec \"$@\""), "sh"];
        self.words.splice(0..0, shell.map(OsString::from));
        self
    }

    fn command(&self, wrapper: &[&str]) -> Command {
        let mut words = wrapper.iter().map(OsStr::new).chain(self.words.iter().map(OsString::as_os_str));
        let mut command = Command::new(words.next().expect("a program"));
        command.args(words).current_dir(self.folder.path()).env("LC_ALL", "C.UTF-8");
        if let Some(count) = self.threads {
            command.env("RAYON_NUM_THREADS", count.to_string());
        }
        if let Ok(input) = File::open(self.folder.path().join(INPUT)) {
            command.stdin(input);
        }
        command
    }

    pub fn time_once(&self) -> Time {
        let mut command = self.command(&[]);
        command.stdout(Stdio::null()).stderr(Stdio::null());
        timed(|| command.status().expect("the program starts")).0
    }

    pub fn time(&self) -> Time {
        let [time] = times([self]);
        time
    }

    /// One run, whose time includes that of GNU `time` and of reading the output.
    pub fn observe(&self) -> Observed {
        let has_gnu_time = Command::new("time").arg("--version").output().is_ok_and(|ran| ran.status.success());
        let mut command = self.command(if has_gnu_time { &["time", "-f", "%M"] } else { &[] });
        let (time, ran) = timed(|| command.output().expect("the program starts"));
        let kilobytes = String::from_utf8_lossy(&ran.stderr).lines().last().and_then(|line| line.parse::<f64>().ok());
        Observed {
            time,
            megabytes: kilobytes.unwrap_or(f64::NAN) / 1024.0,
            output: String::from_utf8_lossy(&ran.stdout).into_owned(),
            exit_code: ran.status.code(),
        }
    }
}

impl Observed {
    /// False if it was stopped, or has crashed.
    pub fn has_ended(&self) -> bool {
        matches!(self.exit_code, Some(0 | 1))
    }

    /// From a JSON report, or else from the words of a text.
    pub fn verdicts(&self) -> Vec<String> {
        let Ok(report) = serde_json::from_str::<Value>(&self.output) else {
            let is_verdict = |word: &&str| ["terminates", "diverges", "unknown", "depends", "unchecked"].contains(word);
            return self.output.split_whitespace().filter(is_verdict).map(str::to_owned).collect();
        };
        let files = report["files"].as_array().expect("files");
        let results = files.iter().flat_map(|file| file["results"].as_array().expect("results"));
        results.map(|result| result["verdict"].as_str().expect("a verdict").to_owned()).collect()
    }

    pub fn proves_all(&self) -> bool {
        let verdicts = self.verdicts();
        !verdicts.is_empty() && verdicts.iter().all(|verdict| verdict == "terminates")
    }
}

/// The median of each job. They take turns, so that other work on the machine slows them alike.
pub fn times<const COUNT: usize>(jobs: [&Job; COUNT]) -> [Time; COUNT] {
    let start = Instant::now();
    let mut rounds = Vec::new();
    while rounds.len() < MOST_RUNS && start.elapsed().as_secs_f64() < PATIENCE * COUNT as f64 {
        rounds.push(jobs.map(Job::time_once));
    }
    std::array::from_fn(|job| Time {
        wall: median(rounds.iter().map(|round| round[job].wall).collect()),
        cpu: median(rounds.iter().map(|round| round[job].cpu).collect()),
    })
}

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

pub fn timed<T>(run: impl FnOnce() -> T) -> (Time, T) {
    let (cpu_before, start) = (cpu_time_of_children(), Instant::now());
    let result = run();
    (Time { wall: start.elapsed().as_secs_f64(), cpu: cpu_time_of_children() - cpu_before }, result)
}

/// GNU `time` counts in hundredths of a second, which is too coarse for a file of 100 definitions.
#[cfg(unix)]
fn cpu_time_of_children() -> f64 {
    // SAFETY: `rusage` holds only integers, and `getrusage` only writes to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert_eq!(libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage), 0);
        usage
    };
    [usage.ru_utime, usage.ru_stime].iter().map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6).sum()
}

#[cfg(not(unix))]
fn cpu_time_of_children() -> f64 {
    f64::NAN
}
