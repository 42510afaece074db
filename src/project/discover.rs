//! Turns the paths of a request into the files to compile.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::config::{self, Config, check_macro};
use super::disk::{Disk, Look, real_path};
use super::flags::Flags;
use super::remarks::Remarks;
use super::search::Search;
use super::{Compilation, Project, ProjectError, Request, database, included, walk};
use crate::base::some_of;
use crate::source::{FileId, Sources};

impl Project {
    /// Quick, since source goes on screen after it: the system compiler is asked later, on first use.
    pub(crate) fn discover(request: &Request, disk: &Arc<Disk>, look: Look) -> Result<Self, ProjectError> {
        let mut found = Discovery::new(request, disk)?;
        let here = [PathBuf::from(".")];
        let paths = if request.paths.is_empty() { &here[..] } else { &request.paths };
        for written in paths {
            let path = disk.resolve(written);
            if path.is_dir() {
                found.add_folder(&path, look)?;
            } else if !path.exists() {
                let written = written.display().to_string();
                let advice = match written.split(':').nth(1).is_some_and(|line| line.parse::<u32>().is_ok()) {
                    true => {
                        format!("; to ask about that line, try `santoku --at {written}` or `santoku slice {written}`")
                    }
                    false => String::new(),
                };
                return Err(ProjectError(format!("{written}: no such file or folder{advice}")));
            } else if path.extension().is_some_and(|extension| extension == "json") {
                found.add_database(&path)?;
            } else {
                found.add_file(&path)?;
            }
        }
        let main = request.main.clone().map(|path| (path, "--main".to_owned())).or(found.main.take());
        let has_cpp = found.walked.iter().any(|path| walk::is_cpp_file(path));
        let mut project = found.finish();
        if project.compilations.is_empty() {
            let places: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
            let reasons: String = project.notes.iter().take(3).map(|note| format!("; {note}")).collect();
            let cpp = if has_cpp { "; santoku does not read C++" } else { "" };
            return Err(ProjectError(format!("no C files to read in {}{cpp}{reasons}", places.join(", "))));
        }
        project.main = main.map(|(path, origin)| project.file_at(&path, &origin)).transpose()?;
        Ok(project)
    }

    /// `path` may be any suffix that names one file. `origin` is what asks for it.
    fn file_at(&self, path: &Path, origin: &str) -> Result<FileId, ProjectError> {
        let (files, resolved) = (self.sources.user_files(), self.disk.resolve(path));
        let exact = files.iter().find(|file| file.path == resolved);
        let ending: Vec<_> = files.iter().filter(|file| file.path.ends_with(path)).collect();
        let name = self.disk.name(&resolved);
        match (exact, &ending[..]) {
            (Some(file), _) | (None, &[file]) => Ok(file.id),
            (None, []) => Err(ProjectError(format!("{origin}: {name} is not among the files that are read"))),
            (None, [first, second, ..]) => {
                Err(ProjectError(format!("{origin}: {name} may be {} or {}", first.name, second.name)))
            }
        }
    }
}

struct Discovery<'a> {
    disk: &'a Arc<Disk>,
    command_line: Flags,
    units: BTreeMap<PathBuf, Arc<Flags>>,
    /// Units that only a walk found, so that nobody said that they are compiled.
    presumed: BTreeSet<PathBuf>,
    /// Units with equal flags hold the same ones, by which they share their searches for headers.
    flags: FxHashSet<Arc<Flags>>,
    /// Files that are shown, whether or not they are compiled.
    shown: BTreeSet<PathBuf>,
    walked: Vec<PathBuf>,
    unwalked: BTreeSet<PathBuf>,
    roots: BTreeSet<PathBuf>,
    models: BTreeMap<String, Vec<String>>,
    model_places: BTreeMap<String, String>,
    /// As `santoku.toml` has it, with its place there.
    main: Option<(PathBuf, String)>,
    left_out: BTreeMap<PathBuf, String>,
    remarks: Remarks,
}

impl<'a> Discovery<'a> {
    fn new(request: &Request, disk: &'a Arc<Disk>) -> Result<Self, ProjectError> {
        let mut command_line = Flags::default();
        let mut remarks = Remarks::default();
        for folder in &request.includes {
            if !disk.resolve(folder).is_dir() {
                remarks.note(format!("-I {}: there is no such folder", folder.display()));
            }
            command_line.folders.push(disk.resolve(folder));
        }
        request
            .defines
            .iter()
            .chain(&request.undefines)
            .try_for_each(|name| check_macro(name))
            .map_err(ProjectError)?;
        request.defines.iter().for_each(|definition| command_line.macros.define(definition));
        request.undefines.iter().for_each(|name| command_line.macros.undefine(name));
        request.target.iter().for_each(|target| command_line.set_target(target.clone()));
        command_line.interrupts.clone_from(&request.interrupts);
        Ok(Self {
            disk,
            command_line,
            units: BTreeMap::new(),
            presumed: BTreeSet::new(),
            flags: FxHashSet::default(),
            shown: BTreeSet::new(),
            walked: Vec::new(),
            unwalked: BTreeSet::new(),
            roots: BTreeSet::new(),
            models: BTreeMap::new(),
            model_places: BTreeMap::new(),
            main: None,
            left_out: BTreeMap::new(),
            remarks,
        })
    }

    fn add_folder(&mut self, root: &Path, look: Look) -> Result<(), ProjectError> {
        let config = self.config(root)?;
        let found = self.disk.walk(root, look);
        self.remarks.notes.extend(found.notes.iter().cloned());
        let wanted = found.files.iter().filter(|path| walk::is_c_file(path) || walk::is_header(path));
        let wanted =
            wanted.filter(|path| !config.excludes(path)).map(|path| (walk::is_c_file(path), found.resolved(path)));
        let (c_files, headers): (Vec<_>, Vec<_>) = wanted.partition(|&(is_c_file, _)| is_c_file);
        self.shown.extend(c_files.iter().chain(&headers).map(|(_, path)| path.clone()));
        self.walked.extend(found.files.iter().cloned());
        self.roots.insert(root.to_owned());
        // `santoku src` is often run beside the `include` that it needs.
        self.unwalked.extend(self.surroundings(root).filter(|folder| folder != root));

        if let Some(database) = self.add_from_database(root, root, &config) {
            let unlisted: Vec<_> = c_files.iter().filter(|(_, path)| !self.units.contains_key(path)).collect();
            self.left_out
                .extend(unlisted.iter().map(|(_, path)| (path.clone(), format!("{database} does not compile it"))));
            if let Some((_, first)) = unlisted.first() {
                let (count, first) = (unlisted.len(), self.disk.name(first));
                self.remarks.note(format!("{database} does not compile {count} C file(s), such as {first}"));
            }
            return Ok(());
        }
        let flags = self.common_flags(root, &config);
        // A library may be all headers.
        for (_, path) in if c_files.is_empty() { headers } else { c_files } {
            if !self.units.contains_key(&path) {
                self.presumed.insert(path.clone());
                self.units.insert(path, flags.clone());
            }
        }
        Ok(())
    }

    fn add_database(&mut self, path: &Path) -> Result<(), ProjectError> {
        let root = database::root_of(path);
        let config = self.config(root)?;
        let listed = database::read(path, self.disk, &mut self.remarks)?;
        self.add_listed(listed, &config);
        self.roots.insert(root.to_owned());
        self.unwalked.insert(root.to_owned());
        Ok(())
    }

    fn add_file(&mut self, path: &Path) -> Result<(), ProjectError> {
        let name = self.disk.name(path);
        self.disk.read(path, false).map_err(|reason| ProjectError(format!("{name}: {reason}")))?;
        let folder = path.parent().unwrap_or(path);
        let config = self.config(folder)?;
        self.add_from_database(folder, path, &config);
        let flags = self.common_flags(folder, &config);
        self.presumed.remove(path);
        self.units.entry(path.to_owned()).or_insert(flags);
        self.roots.insert(path.to_owned());
        self.unwalked.insert(self.surroundings(folder).next().unwrap_or_else(|| folder.to_owned()));
        Ok(())
    }

    /// Adds what the nearest database compiles of `wanted`, a folder or a file. Gives its name, if that is anything.
    fn add_from_database(&mut self, folder: &Path, wanted: &Path, config: &Config) -> Option<String> {
        let mut unhelpful = None;
        for holder in folder.ancestors() {
            let is_near = self.is_near(holder, folder);
            let is_ours = self.upwards(folder).any(|own| own == holder);
            let databases = database::databases(holder);
            for (index, path) in databases.iter().enumerate() {
                let (name, mut remarks) = (self.disk.name(path), Remarks::default());
                let mut listed = database::read(path, self.disk, &mut remarks).unwrap_or_else(|error| {
                    remarks.warn(None, format!("{error}; its flags are not used"));
                    Vec::new()
                });
                let is_broken = listed.is_empty() && !remarks.caveats.is_empty();
                // A whole tree's database may name sources that were generated outside it.
                listed.retain(|(file, _)| wanted == holder || file.starts_with(wanted));
                if listed.is_empty() {
                    // One far above may well be another project's.
                    if is_near || is_broken && is_ours {
                        self.remarks.append(remarks);
                        unhelpful = unhelpful.or((!is_broken).then_some(name));
                    }
                    continue;
                }
                self.remarks.append(remarks);
                let others = databases[index + 1..].iter().filter(|other| real_path(other) != real_path(path));
                let others = some_of(others.map(|other| self.disk.name(other)));
                if !others.is_empty() {
                    self.remarks.note(format!("flags are those of {name} and not of {others}; -p chooses"));
                }
                self.add_listed(listed, config);
                return Some(name);
            }
            let is_last_near = holder.parent().is_none_or(|outer| !self.is_near(outer, folder));
            if is_last_near && (unhelpful.is_some() || self.has_flags_file(folder, holder)) {
                break;
            }
        }
        let wanted = self.disk.name(wanted);
        self.remarks.warn(None, format!("{} does not compile {wanted}, so flags are guessed", unhelpful?));
        None
    }

    fn add_listed(&mut self, listed: Vec<(PathBuf, Flags)>, config: &Config) {
        for (file, flags) in listed.into_iter().filter(|(file, _)| !config.excludes(file)) {
            self.roots.extend(file.parent().map(Path::to_owned));
            let flags = self.with_settings(flags, config);
            self.units.entry(file).or_insert(flags);
        }
    }

    /// Whether `holder`, which is or holds `folder`, lies no higher than the working directory.
    fn is_near(&self, holder: &Path, folder: &Path) -> bool {
        holder.starts_with(self.surroundings(folder).next().unwrap_or_else(|| folder.to_owned()))
    }

    /// From `folder` up to the root of its repository, and at least to the working directory.
    fn upwards<'p>(&self, folder: &'p Path) -> impl Iterator<Item = &'p Path> + use<'p> {
        let top = folder.ancestors().position(walk::is_repository).unwrap_or(usize::MAX - 1) + 1;
        let near = folder.ancestors().take_while(|holder| self.is_near(holder, folder)).count();
        folder.ancestors().take(top.max(near))
    }

    fn has_flags_file(&self, folder: &Path, top: &Path) -> bool {
        self.upwards(folder).filter(|holder| holder.starts_with(top)).any(|it| database::flags_file(it).is_some())
    }

    /// The working directory, if `folder` lies in it.
    fn surroundings(&self, folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
        Some(self.disk.resolve(Path::new("."))).filter(|here| folder.starts_with(here)).into_iter()
    }

    /// The first folder, from `folder` up to the working directory, in which `find` finds a file, and that file.
    fn nearest(&self, folder: &Path, find: impl Fn(&Path) -> Option<PathBuf>) -> Option<(PathBuf, PathBuf)> {
        let mut upwards = folder.ancestors().take_while(|ancestor| self.is_near(ancestor, folder));
        upwards.find_map(|ancestor| Some((ancestor.to_owned(), find(ancestor)?)))
    }

    fn config(&mut self, folder: &Path) -> Result<Config, ProjectError> {
        let found = self.nearest(folder, |holder| Some(holder.join(config::FILE_NAME)).filter(|path| path.exists()));
        let (holder, path) = found.unzip();
        path.iter().for_each(|path| self.remarks.depend_on(path));
        let mut config = Config::read(holder.as_deref().unwrap_or(folder), self.disk, &mut self.remarks.notes)?;
        self.models.append(&mut config.models);
        self.model_places.append(&mut config.model_places);
        self.main = self.main.take().or(config.main.take());
        Ok(config)
    }

    /// For the files in `folder` that no database lists.
    fn common_flags(&mut self, folder: &Path, config: &Config) -> Arc<Flags> {
        let path = self.upwards(folder).find_map(database::flags_file);
        let flags = path.as_ref().map(|path| database::read_flags(path, self.disk, &mut self.remarks));
        self.with_settings(flags.unwrap_or_default(), config)
    }

    fn with_settings(&mut self, flags: Flags, config: &Config) -> Arc<Flags> {
        let flags = flags.overridden_by(&config.flags).overridden_by(&self.command_line);
        let flags = self.flags.get(&flags).cloned().unwrap_or_else(|| flags.into());
        self.flags.insert(flags.clone());
        flags
    }

    fn finish(mut self) -> Project {
        self.shown.extend(self.units.keys().cloned());
        let (mut sources, mut compilations) = (Sources::default(), Vec::new());
        for path in &self.shown {
            match self.disk.read(path, false) {
                Ok(loaded) => {
                    let file = loaded.file;
                    if let Some(encoding) = loaded.guessed_encoding {
                        self.remarks.note(format!("{} is not valid UTF-8: it is read as {encoding}", file.name));
                    }
                    compilations.extend(self.units.get(path).map(|flags| (file.clone(), flags.clone())));
                    sources.insert(file);
                }
                Err(reason) => self.remarks.note(format!("{} is skipped: {reason}", self.disk.name(path))),
            }
        }

        self.roots.extend(self.command_line.folders.iter().filter(|folder| folder.is_dir()).cloned());
        let is_outermost = |root: &&PathBuf| !root.ancestors().skip(1).any(|outer| self.roots.contains(outer));
        let roots: Vec<_> = self.roots.iter().filter(is_outermost).cloned().collect();
        let own = roots.iter().filter(|root| !self.command_line.folders.contains(root)).cloned().collect();
        let search = Search::new(self.disk.clone(), own, self.walked, self.unwalked.into_iter().collect());

        let presumed: Vec<_> = compilations.iter().map(|(file, _)| file).collect();
        let presumed: Vec<_> = presumed.into_iter().filter(|file| self.presumed.contains(&file.path)).collect();
        let redundant = included::redundant(&presumed, &search, &mut self.remarks.notes);
        self.left_out.extend(redundant.iter().map(|(&index, why)| (presumed[index].path.clone(), why.clone())));
        let redundant: BTreeSet<_> = redundant.into_keys().map(|index| presumed[index].id).collect();
        let compilations = compilations.iter().filter(|(file, _)| !redundant.contains(&file.id));
        let compilations = compilations.map(|(file, flags)| Compilation { file: file.id, flags: flags.clone() });

        self.remarks.drop_repeats();
        let (Remarks { notes, caveats, settings }, disk) = (self.remarks, self.disk.clone());
        Project {
            sources,
            compilations: compilations.collect(),
            roots,
            models: self.models,
            model_places: self.model_places,
            settings: settings.into_iter().collect(),
            caveats,
            notes,
            main: None,
            left_out: self.left_out,
            disk,
            search,
        }
    }
}
