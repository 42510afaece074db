//! A TOML file whose mistakes are named with their line.

use std::ops::Range;
use std::path::Path;

use serde::de::DeserializeOwned;

pub(super) struct Document {
    pub(super) name: String,
    pub(super) text: String,
}

impl Document {
    pub(super) fn read(path: &Path) -> Result<Self, String> {
        let name = path.display().to_string();
        let text = std::fs::read_to_string(path).map_err(|error| format!("cannot read {name}: {error}"))?;
        Ok(Self { name, text })
    }

    pub(super) fn parse<T: DeserializeOwned>(&self) -> Result<T, String> {
        toml::from_str(&self.text).map_err(|error| self.blame(error.span().unwrap_or_default(), error.message()))
    }

    /// `message` after the file and line of `span`.
    pub(super) fn blame(&self, span: Range<usize>, message: &str) -> String {
        let line = self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1;
        format!("{}:{line}: {message}", self.name)
    }
}
