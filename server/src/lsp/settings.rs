//! The settings, which come as initialization options and as configuration.

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::explain::Theme;
use crate::prove::{Inputs, Options};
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

const ORDERS: [(&str, Order); 3] = [
    (strategy_name(Order::ByValue), Order::ByValue),
    (strategy_name(Order::ByName), Order::ByName),
    (strategy_name(Order::Normal), Order::Normal),
];
const INPUTS: [(&str, Inputs); 2] = [("inferred", Inputs::Inferred), ("any", Inputs::Any)];

pub(super) const fn strategy_name(order: Order) -> &'static str {
    match order {
        Order::ByValue => "by-value",
        Order::ByName => "by-name",
        Order::Normal => "normal-order",
    }
}

fn choose<T: Copy>(setting: &mut T, choices: &[(&str, T)], value: &Value) -> Option<()> {
    *setting = choices.iter().find(|(word, _)| value == word)?.1;
    Some(())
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
                    (choose(&mut self.options.order, &ORDERS, value), "\"by-value\", \"by-name\" or \"normal-order\"")
                }
                "inputs" => (choose(&mut self.options.inputs, &INPUTS, value), "\"inferred\" or \"any\""),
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
