//! The settings, which come as initialization options and as configuration.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::config::{self, Theme};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Settings {
    pub analysis: config::Settings,
    pub images: bool,
    pub theme: Theme,
    pub inlay_hints: bool,
    pub code_lens: bool,
    /// The client has the command `descent.explore`, and listens to `descent/status`.
    pub explorer: bool,
    /// The client has the command `descent.showSteps`, and follows links to it in hovers.
    pub stepper: bool,
    /// The client opens files on `window/showDocument`. Helix does so without saying that it can.
    pub answer_files: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            analysis: config::Settings::default(),
            images: false,
            theme: Theme::Light,
            inlay_hints: true,
            code_lens: true,
            explorer: false,
            stepper: false,
            answer_files: false,
        }
    }
}

fn assign<T: DeserializeOwned>(setting: &mut T, value: &Value) -> Option<()> {
    T::deserialize(value).ok().map(|value| *setting = value)
}

impl Settings {
    /// `None` if there is no such setting. The error says what the value must be.
    fn set(&mut self, name: &str, value: &Value) -> Option<Result<(), &'static str>> {
        let (accepted, expected) = match name {
            "strategy" | "inputs" | "budget" => return self.analysis.set(name, value),
            "theme" => (assign(&mut self.theme, value), "\"light\" or \"dark\""),
            "images" => (assign(&mut self.images, value), "true or false"),
            "inlayHints" => (assign(&mut self.inlay_hints, value), "true or false"),
            "codeLens" => (assign(&mut self.code_lens, value), "true or false"),
            "explorer" => (assign(&mut self.explorer, value), "true or false"),
            "stepper" => (assign(&mut self.stepper, value), "true or false"),
            "answerFiles" => (assign(&mut self.answer_files, value), "true or false"),
            _ => return None,
        };
        Some(accepted.ok_or(expected))
    }
}

/// Whether a client has sent our settings, and not only word that some have changed.
pub(super) fn has_settings(given: &Value) -> bool {
    let is_ours =
        |(name, value): (&String, &Value)| name == "descent" || Settings::default().set(name, value).is_some();
    given.as_object().is_some_and(|given| given.iter().any(is_ours))
}

/// The configuration wins over the initialization options, and those over the defaults.
#[derive(Default)]
pub(super) struct SettingSources {
    initial: Settings,
    /// The valid values of the latest configuration.
    configured: Map<String, Value>,
    pub current: Settings,
    /// Counts the configurations that have come or been asked for, so that a late answer can be told.
    pub revision: u64,
}

impl SettingSources {
    /// Returns a complaint for each wrong value.
    pub fn initialize(&mut self, options: &Value) -> Vec<String> {
        let complaints = self.configure(options);
        self.initial = self.current.clone();
        self.configured.clear();
        complaints
    }

    /// `given` takes the place of the whole configuration, but a setting with a wrong value stays as it is.
    pub fn configure(&mut self, given: &Value) -> Vec<String> {
        let before = std::mem::take(&mut self.configured);
        self.current = self.initial.clone();
        self.revision += 1;
        let mut complaints = Vec::new();
        for (name, value) in given.get("descent").unwrap_or(given).as_object().into_iter().flatten() {
            if value.is_null() {
                continue;
            }
            match self.current.set(name, value) {
                Some(Ok(())) => {
                    self.configured.insert(name.clone(), value.clone());
                }
                Some(Err(expected)) => {
                    complaints.push(format!("Descent: the setting `{name}` must be {expected}; it is left as it was."));
                    if let Some(earlier) = before.get(name) {
                        self.current.set(name, earlier);
                        self.configured.insert(name.clone(), earlier.clone());
                    }
                }
                None => {}
            }
        }
        complaints
    }
}
