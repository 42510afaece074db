//! What the machine's C compiler would bring to a file: its macros and its include folders.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::disk::real_path;
use super::features::Features;
use super::targets::Target;

const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Clone)]
pub(super) struct System {
    /// The predefined macros, as directives.
    pub(super) macros: String,
    pub(super) folders: Vec<PathBuf>,
    pub(super) features: Arc<Features>,
}

impl System {
    pub(super) fn ask() -> Self {
        let mut installed = ["cc", "gcc", "clang"].into_iter().filter_map(installed_program);
        installed.find_map(Self::of_compiler).unwrap_or_else(Self::built_in)
    }

    pub(super) fn built_in() -> Self {
        Self { macros: Target::host().macros(), folders: Vec::new(), features: Arc::default() }
    }

    fn of_compiler(program: PathBuf) -> Option<Self> {
        let mut command = Command::new(&program);
        command.args(["-E", "-dM", "-v", "-x", "c", "-"]).env("LC_ALL", "C").stdin(Stdio::null());
        command.current_dir(program.parent()?);
        let features = Arc::new(Features::of_compiler(program));
        let (for_thread, (sender, receiver)) = (features.clone(), mpsc::channel());
        std::thread::Builder::new().spawn(move || _ = for_thread.operators()).ok()?;
        std::thread::Builder::new().spawn(move || sender.send(command.output())).ok()?;
        let output = receiver.recv_timeout(PATIENCE).ok()?.ok().filter(|output| output.status.success())?;

        let macros = String::from_utf8(output.stdout).ok().filter(|macros| macros.contains("#define __STDC"))?;
        let log = String::from_utf8_lossy(&output.stderr);
        let listed = log.lines().skip_while(|line| !line.starts_with("#include <...>")).skip(1);
        let folders = listed.map_while(|line| line.strip_prefix(' ')).filter(|line| !line.ends_with("directory)"));
        let folders = folders.map(|folder| real_path(folder.as_ref())).collect();
        Some(Self { macros, folders, features })
    }
}

/// The program of this name on `PATH`.
pub(super) fn installed_program(name: &str) -> Option<PathBuf> {
    let (path, name) = (std::env::var_os("PATH")?, format!("{name}{}", std::env::consts::EXE_SUFFIX));
    // A relative entry would find a program that the tree brought along.
    let folders = std::env::split_paths(&path).filter(|folder| folder.is_absolute());
    folders.map(|folder| folder.join(&name)).find(|program| program.is_file())
}
