//! Files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// A file that takes the place of an older one only once it is complete. If it is dropped before
/// that, nothing has changed.
pub(crate) enum AtomicFile {
    Staged {
        temporary: NamedTempFile,
        target: PathBuf,
    },
    /// A pipe or a device, which cannot be replaced.
    Direct(File),
}

impl AtomicFile {
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        let old = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            // Opening it also refuses a file that is protected against writing.
            metadata => Some((metadata?, OpenOptions::new().append(true).open(path)?)),
        };
        let permissions = match old {
            Some((metadata, file)) if !metadata.is_file() => return Ok(Self::Direct(file)),
            old => old.map(|(metadata, _)| metadata.permissions()),
        };
        let mut target = std::path::absolute(path)?;
        while let Ok(link) = fs::read_link(&target) {
            target = target.with_file_name("").join(link);
        }
        let folder = target.parent().unwrap_or(&target);
        fs::metadata(folder)?;
        let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
        let temporary = tempfile::Builder::new().prefix(".cadlift-").make_in(folder, create)?;
        if let Some(permissions) = permissions {
            temporary.as_file().set_permissions(permissions)?;
        }
        Ok(Self::Staged { temporary, target })
    }

    pub(crate) fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
        let written = Self::create(path)
            .and_then(|file| file.handle()?.write_all(bytes).and_then(|()| file.commit()));
        written.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
        })
    }

    /// A handle to write through.
    pub(crate) fn handle(&self) -> io::Result<File> {
        match self {
            Self::Staged { temporary, .. } => temporary.as_file().try_clone(),
            Self::Direct(file) => file.try_clone(),
        }
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        if let Self::Staged { temporary, target } = self {
            // A full disk may show only now.
            temporary.as_file().sync_all()?;
            temporary.persist(target)?;
        }
        Ok(())
    }
}
