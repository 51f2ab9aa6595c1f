//! `descent check`.

use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::arguments::{Check, CheckFormat};
use super::certificates::Folder;
use super::input::{Loaded, expand};
use super::summary::Summary;
use super::{Output, Status, complain, render, sarif};
use crate::audit::{Audit, Ruling};
use crate::explain::visible;
use crate::report::Report;
use crate::threads;
use crate::workspace::{Cache, Files};

/// Text is printed after each batch of this many files, in order.
const BATCH: usize = 64;

#[derive(Serialize)]
struct Checked {
    path: String,
    #[serde(flatten)]
    report: Report,
    #[serde(skip)]
    text: String,
    #[serde(skip)]
    sarif: Vec<sarif::SarifResult>,
    /// Each as JSON, with the index of its result, until it is written.
    #[serde(skip)]
    certificates: Vec<(usize, Vec<u8>)>,
}

#[derive(Serialize)]
struct Json<'a> {
    version: u32,
    files: &'a [Checked],
}

pub(super) fn check(arguments: &Check, out: &mut Output) -> Status {
    let mut status = Status::Clean;
    let paths = expand(&arguments.paths, &mut status);
    let mut folder = match arguments.certificates.as_deref().map(Folder::create).transpose() {
        Ok(folder) => folder,
        Err(message) => return complain(&message),
    };
    let is_one_file = paths.len() == 1 && arguments.paths == paths;
    let lists_verdicts = arguments.verdicts || is_one_file;
    let progress = progress_bar("Checking", paths.len());
    let files = if paths.len() > 1 { Files::for_command().sharing_imports() } else { Files::for_command() };
    let (shared, mut all, mut summary) = (Cache::for_verdicts(), Vec::new(), Summary::default());
    let mut complaints = FxHashSet::default();
    let check_one =
        |path: &PathBuf| check_file(path, arguments, lists_verdicts, &files, &shared).inspect(|_| progress.inc(1));
    for batch in paths.chunks(BATCH) {
        let results = threads::map(batch, check_one);
        progress.suspend(|| {
            for result in results {
                match result {
                    Ok(mut checked) => {
                        if let Some(Err(message)) = folder.as_mut().map(|folder| checked.write_certificates(folder)) {
                            (status, folder) = (complain(&message), None);
                        }
                        out.bytes(std::mem::take(&mut checked.text).as_bytes());
                        summary.add(&checked.path, &checked.report);
                        all.push(checked);
                    }
                    // Many files may share one faulty `descent.toml`.
                    Err(message) if !complaints.insert(message.clone()) => {}
                    Err(message) => status = complain(&message),
                }
            }
            out.flush();
        });
        // With nobody reading, only the exit status is left to find out.
        if out.is_closed() && folder.is_none() && summary.has_problems() {
            break;
        }
    }
    progress.finish_and_clear();
    let is_reported = summary.has_problems();
    match arguments.format {
        CheckFormat::Text => out.bytes(summary.text(!is_one_file).as_bytes()),
        CheckFormat::Json => out.json(&Json { version: 1, files: &all }),
        CheckFormat::Sarif => {
            let results = all.into_iter().flat_map(|checked| checked.sarif).collect();
            out.indented_json(&sarif::log(results, status == Status::Clean));
        }
    }
    out.line("");
    status.max(if is_reported { Status::Reported } else { Status::Clean })
}

impl Checked {
    fn write_certificates(&mut self, folder: &mut Folder) -> Result<(), String> {
        for (index, json) in std::mem::take(&mut self.certificates) {
            let result = &mut self.report.results[index];
            result.certificate = Some(folder.write(&self.path, result, &json)?.display().to_string());
        }
        Ok(())
    }
}

pub(super) fn progress_bar(activity: &str, files: usize) -> ProgressBar {
    if files <= 1 {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template(&format!("{activity} {{bar:30}} {{pos}}/{{len}}"));
    ProgressBar::new(files as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

fn check_file(
    path: &std::path::Path,
    arguments: &Check,
    lists_verdicts: bool,
    files: &Files,
    shared: &Cache,
) -> Result<Checked, String> {
    let mut loaded =
        Loaded { cache: Cache::for_verdicts(), ..Loaded::new(path, arguments.analysis.settings(), files)? };
    loaded.snapshot.ignores_allow = arguments.no_allow;
    // What is proved of an import serves its other importers too.
    let has_imports = loaded.snapshot.resolution.root().all_imports().next().is_some();
    let cache = if has_imports { shared } else { &loaded.cache };
    loaded.snapshot.analyse(cache, None);
    let audit = (arguments.certify || arguments.certificates.is_some()).then(|| Audit::of(&mut loaded.snapshot));
    loaded.snapshot.find_mends(files, cache);
    let diagnostics = loaded.diagnostics();
    let mut checked = Checked {
        path: loaded.path.clone(),
        report: Report::new(&loaded.snapshot, &diagnostics),
        text: String::new(),
        sarif: Vec::new(),
        certificates: Vec::new(),
    };
    for (index, ruling) in audit.iter().flat_map(|audit| audit.rulings(&loaded.snapshot)).enumerate() {
        let result = &mut checked.report.results[index];
        result.certified = result.method.map(|_| matches!(ruling, Some(Ruling::Certified(_))));
        if let (Some(Ruling::Certified(certificate)), Some(_)) = (ruling, &arguments.certificates) {
            checked
                .certificates
                .push((index, serde_json::to_vec(certificate).expect("it holds only strings and numbers")));
        }
    }
    match arguments.format {
        CheckFormat::Text => {
            let has_colour = render::stdout_has_colour();
            checked.text.extend(
                diagnostics.iter().map(|diagnostic| {
                    render::diagnostic(&loaded.snapshot, &loaded.path, diagnostic, has_colour) + "\n"
                }),
            );
            if lists_verdicts && !checked.report.results.is_empty() {
                let gap = if checked.text.is_empty() || checked.text.ends_with("\n\n") { "" } else { "\n" };
                checked.text += &format!("{gap}{}\n", visible(&loaded.path));
                render::add_verdicts(&mut checked.text, &loaded.snapshot, &checked.report.results, has_colour);
                checked.text.push('\n');
            }
        }
        CheckFormat::Json => {}
        CheckFormat::Sarif => {
            checked.sarif =
                diagnostics.iter().map(|diagnostic| sarif::SarifResult::new(&loaded.snapshot, diagnostic)).collect()
        }
    }
    // Freeing a large file piece by piece takes a tenth of the time of checking it.
    if arguments.paths == [path] {
        std::mem::forget(loaded);
    } else if has_imports {
        shared.trim_to(&[loaded.snapshot.into()]);
    }
    Ok(checked)
}
