//! What the page may ask. `editors/web/src/engine/protocol.ts` has the same, with the answers.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use serde_json::Value;

use crate::config::Theme;
use crate::ide::{PictureFormat, StepsChoice, StepsFormat, Trigger};

/// A line and a column in UTF-16 units, both from 0.
pub(super) type Place = [u32; 2];

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Request {
    Open(Opening),
    /// Answers the next question.
    Settle,
    /// Proves what the file uses from other files, for hovers.
    SettleImported,
    /// The text of a file, in whatever encoding it was saved.
    Decode {
        bytes: Vec<u8>,
    },
    Report,
    Annotations {
        range: [Place; 2],
    },
    Hover {
        at: Place,
        theme: Theme,
    },
    Definition {
        at: Place,
    },
    Completions {
        at: Place,
    },
    Fixes {
        at: Place,
        trigger: Option<Trigger>,
    },
    Steps {
        at: Place,
        trigger: Option<Trigger>,
        #[serde(flatten)]
        choice: StepsChoice,
    },
    ExportSteps {
        at: Place,
        format: StepsFormat,
        #[serde(flatten)]
        choice: StepsChoice,
    },
    Loops {
        at: Place,
        theme: Theme,
    },
    ExportLoops {
        at: Place,
        format: PictureFormat,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Opening {
    /// The one of `files` that is checked.
    pub name: PathBuf,
    pub files: BTreeMap<PathBuf, String>,
    /// They count as an editor's do, so a pragma or a `descent.toml` wins over them.
    pub settings: BTreeMap<String, Value>,
    /// The item here is proved first.
    pub cursor: Place,
    /// The items that start on these lines are not analysed.
    pub skipped_lines: Vec<u32>,
}
