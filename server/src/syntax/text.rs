//! The text of a file, which its readings share.

use std::sync::Arc;

/// Unlike an `Arc<str>`, it takes a `String` over without copying it. Each edit makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Text(Arc<String>);

impl Text {
    /// The room that it takes, unless something else still reads it.
    pub fn into_buffer(self) -> String {
        Arc::try_unwrap(self.0).unwrap_or_default()
    }
}

impl From<String> for Text {
    fn from(text: String) -> Text {
        Text(Arc::new(text))
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Text {
        text.to_owned().into()
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}
