//! `descent verify`: the checker alone.

use std::io::Read;
use std::path::Path;

use super::arguments::Verify;
use super::input::is_standard_input;
use super::{Output, Status, complain};
use crate::checker::{self, Certificate};
use crate::explain::{counted, visible};

pub(super) fn verify(arguments: &Verify, out: &mut Output) -> Status {
    let (mut status, mut confirmed) = (Status::Clean, 0);
    for path in &arguments.files {
        let name = visible(&path.display().to_string());
        match read(path).map(|certificate| (checker::check(&certificate), certificate)) {
            Ok((Ok(()), certificate)) => {
                confirmed += 1;
                out.line(&format!("{name}: confirmed that {}", checker::claim_of(&certificate.statement)));
                checker::program_of(&certificate.statement).iter().for_each(|line| out.line(&format!("  {line}")));
            }
            Ok((Err(rejection), _)) => {
                out.line(&format!("{name}: rejected: {rejection}"));
                status = status.max(Status::Reported);
            }
            Err(cause) => {
                out.flush();
                status = complain(&format!("`{}` {cause}", path.display()));
            }
        }
    }
    out.line(&format!("Confirmed {confirmed} of {}.", counted(arguments.files.len(), "certificate")));
    status
}

fn read(path: &Path) -> Result<Certificate, String> {
    let read_from = |source: &mut dyn Read| {
        let mut bytes = Vec::new();
        source.take(checker::MOST_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    let bytes = match std::fs::metadata(path) {
        _ if is_standard_input(path) => read_from(&mut std::io::stdin().lock()),
        Ok(metadata) if metadata.is_dir() => return Err("is a folder. Name the certificates in it".into()),
        _ => std::fs::File::open(path).and_then(|mut file| read_from(&mut file)),
    };
    let bytes = bytes.map_err(|error| format!("cannot be read: {error}"))?;
    checker::read(&bytes).map_err(|cause| format!("is no certificate: {cause}"))
}
