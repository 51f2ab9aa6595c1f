//! The settings, which come as initialization options and as configuration.

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::explain::Theme;
use crate::prove::Options;
use crate::term::Order;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Settings {
    pub options: Options,
    pub images: bool,
    pub theme: Theme,
    pub inlay_hints: bool,
    pub code_lens: bool,
    /// The client has the command `descent.explore`, and listens to `descent/status`.
    pub explorer: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            options: Options::default(),
            images: false,
            theme: Theme::Light,
            inlay_hints: true,
            code_lens: true,
            explorer: false,
        }
    }
}

fn assign<T: DeserializeOwned>(setting: &mut T, value: &Value) -> Option<()> {
    T::deserialize(value).ok().map(|value| *setting = value)
}

impl Settings {
    /// What is left out or wrong stays as it is. Returns a complaint for each wrong value.
    pub fn update(&mut self, given: &Value) -> Vec<String> {
        let mut complaints = Vec::new();
        for (name, value) in given
            .get("descent")
            .unwrap_or(given)
            .as_object()
            .into_iter()
            .flatten()
            .filter(|(_, value)| !value.is_null())
        {
            let (accepted, expected) = match name.as_str() {
                "strategy" => {
                    let strategy = [("by-value", Order::ByValue), ("by-name", Order::ByName)]
                        .into_iter()
                        .find(|(word, _)| value == word);
                    (strategy.map(|(_, strategy)| self.options.order = strategy), "\"by-value\" or \"by-name\"")
                }
                "budget" => (
                    value.as_f64().and_then(Options::permille).map(|budget| self.options.budget_permille = budget),
                    "a number above 0",
                ),
                "theme" => (assign(&mut self.theme, value), "\"light\" or \"dark\""),
                "images" => (assign(&mut self.images, value), "true or false"),
                "inlayHints" => (assign(&mut self.inlay_hints, value), "true or false"),
                "codeLens" => (assign(&mut self.code_lens, value), "true or false"),
                "explorer" => (assign(&mut self.explorer, value), "true or false"),
                _ => continue,
            };
            complaints.extend(
                accepted
                    .is_none()
                    .then(|| format!("Descent: the setting `{name}` must be {expected}; it is left as it was.")),
            );
        }
        complaints
    }
}
