//! A temporary folder that is removed when it is dropped.

use std::fs::DirBuilder;
use std::io;
use std::path::{Path, PathBuf};

pub(super) struct Scratch(PathBuf);

impl Scratch {
    pub(super) fn new() -> io::Result<Self> {
        let name = format!("santoku-{}-{:x}", std::process::id(), fastrand::u64(..));
        // Absolute, since the command may change its directory.
        let path = std::path::absolute(std::env::temp_dir().join(name))?;
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.create(&path).map(|()| Self(path))
    }

    pub(super) fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        std::fs::remove_dir_all(&self.0).ok();
    }
}
