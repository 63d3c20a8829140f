//! Measures a folder of problems on this machine.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::{Record, Results, Settings, Worker};
use crate::engine::Engine;
use crate::error::Error;
use crate::lifting::Progress;

/// The files in a folder and below it, hidden ones aside, sorted by their names relative to it.
pub fn problems(folder: impl AsRef<Path>) -> Result<Vec<(String, PathBuf)>, Error> {
    let (folder, mut found) = (folder.as_ref(), Vec::new());
    let is_shown = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    };
    for entry in walkdir::WalkDir::new(folder).follow_links(true).into_iter().filter_entry(is_shown)
    {
        let path = entry.map_err(io::Error::from)?.into_path();
        if path.is_file() && path.extension().is_none_or(|extension| extension != "jsonl") {
            let name = path.strip_prefix(folder).ok().filter(|name| !name.as_os_str().is_empty());
            found.push((name.unwrap_or(&path).to_string_lossy().into_owned(), path));
        }
    }
    found.sort();
    Ok(found)
}

/// Measures those of some problems that a result file lacks, `jobs` of them at a time, or one for
/// each core if that is 0.
pub fn run(
    problems: &[(String, PathBuf)],
    output: &Path,
    settings: &Settings,
    worker: &Worker,
    jobs: usize,
    progress: &std::sync::Arc<Progress>,
) -> Result<(), Error> {
    let results = Results::open(output, settings)?;
    let missing: Vec<_> = problems.iter().filter(|(name, _)| !results.has(name)).collect();
    let results = Mutex::new(results);
    progress.start(missing.len());
    let measure = |_: &Engine, (name, path): &&(String, PathBuf)| {
        let record = match std::fs::File::open(path).and_then(crate::parse::read) {
            Ok(input) => worker.measure(settings, name, &input)?,
            Err(error) => {
                Record { name: name.clone(), error: Some(error.to_string()), ..Record::default() }
            }
        };
        record.error.iter().for_each(|error| log::warn!("skipped {name}: {error}"));
        results.lock().unwrap_or_else(PoisonError::into_inner).append(&record)
    };
    Engine::new().threads(jobs).progress(progress.clone()).each(missing, measure).map(drop)
}
