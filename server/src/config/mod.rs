//! Settings, their sources, and which source wins.

mod file;
mod options;
mod settings;
mod theme;

use crate::syntax::File;
pub(crate) use file::{FILE_NAME, SettingsFile};
pub use options::{Inputs, Options};
pub(crate) use settings::{NumeralNames, Settings, order_named, strategy_name};
pub(crate) use theme::Theme;

/// The sources that are the same for every file.
#[derive(Clone, Default)]
pub(crate) struct Sources {
    pub flags: Settings,
    pub editor: Settings,
}

impl Sources {
    /// A pragma wins over a flag, a flag over the nearest `descent.toml`, and that over the editor.
    pub fn settings_for(&self, file: &File, nearest: Option<&SettingsFile>) -> Settings {
        let mut settings = Settings::of_pragmas(file).merge(&self.flags);
        if let Some(nearest) = nearest {
            settings = settings.merge(&nearest.settings);
        }
        settings.merge(&self.editor)
    }
}

/// Options leave nothing open, so only a pragma wins over them.
impl From<Options> for Sources {
    fn from(options: Options) -> Sources {
        let flags = Settings {
            order: Some(options.order),
            inputs: Some(options.inputs),
            rules: Some(options.rules),
            budget_permille: Some(options.budget_permille),
            ..Settings::default()
        };
        Sources { flags, editor: Settings::default() }
    }
}
