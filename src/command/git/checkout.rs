//! How the working tree differs from git's objects without anyone's edit: what is converted, and what is left out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::time::UNIX_EPOCH;

use encoding_rs::Encoding;

use super::ChangedFiles;
use super::repository::{Blobs, Repository};
use crate::command::CommandError;

#[derive(Default)]
pub(super) struct Checkout {
    pub(super) index: Blobs,
    /// Tracked, and absent from a sparse checkout.
    left_out: BTreeSet<String>,
    /// Neither tracked nor ignored.
    untracked: BTreeSet<String>,
    conversions: BTreeMap<String, CheckoutConversion>,
    /// Converted, and not written since git last saw that they are what the index has.
    only_converted: BTreeSet<String>,
}

/// What `.gitattributes` has git do to a file on checkout, line ends aside: decoding evens those out.
#[derive(Clone, Copy, Default)]
pub(super) struct CheckoutConversion {
    /// `$Id$` is filled in.
    pub(super) has_ident: bool,
    pub(super) has_filter: bool,
    pub(super) encoding: Option<&'static Encoding>,
}

impl Checkout {
    pub(super) fn read(repository: &Repository, files: &ChangedFiles) -> Result<Self, CommandError> {
        let ask = |words: &str, input: &str| {
            let output = repository.git(&words.split(' ').collect::<Vec<_>>(), input);
            output.map(|output| String::from_utf8_lossy(&output).into_owned())
        };
        let mut checkout = Self::default();
        let paths: String = files.keys().flat_map(|path| [path, "\0"]).collect();
        checkout.read_attributes(&ask("check-attr -z --stdin ident filter working-tree-encoding", &paths)?);
        checkout.read_index(&ask("ls-files -z -t --stage --debug", "")?, repository.root);
        checkout.untracked = ask("ls-files -z --others --exclude-standard", "")?.split('\0').map(Into::into).collect();
        Ok(checkout)
    }

    pub(super) fn leaves_out(&self, path: &str) -> bool {
        self.left_out.contains(path)
    }

    pub(super) fn ignores(&self, path: &str) -> bool {
        !self.index.contains_key(path) && !self.untracked.contains(path)
    }

    pub(super) fn conversion(&self, path: &str) -> CheckoutConversion {
        self.conversions.get(path).copied().unwrap_or_default()
    }

    pub(super) fn is_only_converted(&self, path: &str) -> bool {
        self.only_converted.contains(path)
    }

    fn read_attributes(&mut self, listing: &str) {
        let fields: Vec<&str> = listing.split('\0').collect();
        for &[path, attribute, value] in fields.as_chunks().0 {
            if !matches!(value, "unspecified" | "unset") {
                let conversion = self.conversions.entry(path.to_owned()).or_default();
                match attribute {
                    "ident" => conversion.has_ident = true,
                    "filter" => conversion.has_filter = true,
                    _ => conversion.encoding = Encoding::for_label(value.as_bytes()),
                }
            }
        }
    }

    /// Each entry is `TAG MODE OBJECT STAGE\tPATH\0`, and then indented lines of what git last saw on the disk.
    fn read_index(&mut self, mut listing: &str, root: &Path) {
        while let Some((entry, after)) = listing.split_once('\0') {
            let lines = after.split_inclusive('\n').take_while(|line| line.starts_with(' '));
            let seen;
            (seen, listing) = after.split_at(lines.map(str::len).sum());
            let Some((details, path)) = entry.split_once('\t') else { continue };
            let [tag, _, object, _] = details.split(' ').collect::<Vec<_>>()[..] else { continue };
            self.index.insert(path.to_owned(), object.to_owned());
            if tag == "S" && !root.join(path).exists() {
                self.left_out.insert(path.to_owned());
            }
            if self.conversion(path).has_filter && is_as_seen(&root.join(path), seen) == Some(true) {
                self.only_converted.insert(path.to_owned());
            }
        }
    }
}

/// Git's own test would run the filter where it doubts the time.
fn is_as_seen(path: &Path, seen: &str) -> Option<bool> {
    let field = |name: &str| seen.split_whitespace().skip_while(|&word| word != name).nth(1);
    let metadata = path.metadata().ok()?;
    let written = metadata.modified().ok()?.duration_since(UNIX_EPOCH).ok()?;
    let time = format!("{}:{}", written.as_secs(), written.subsec_nanos());
    Some(field("mtime:")? == time && field("size:")? == metadata.len().to_string())
}
