//! Output in the order of the cells, from visitors that run in any order.

use std::io::{self, Seek, Write};
use std::sync::Arc;

use tempfile::SpooledTempFile;

use crate::error::Error;
use crate::lifting::Cell;

/// What a forked visitor may hold in memory before its output moves to a temporary file.
const IN_MEMORY: usize = 2 << 20;

/// The real output for the first visitor, and a place to wait for the later ones.
pub(crate) enum Spool {
    Direct(Box<dyn Write + Send>),
    Waiting(io::BufWriter<SpooledTempFile>),
}

impl Spool {
    pub(crate) fn new(output: impl Write + Send + 'static) -> Self {
        Self::Direct(Box::new(io::BufWriter::with_capacity(1 << 16, output)))
    }

    pub(super) fn fork() -> Self {
        Self::Waiting(io::BufWriter::new(SpooledTempFile::new(IN_MEMORY)))
    }

    pub(crate) fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Direct(output) => output,
            Self::Waiting(file) => file,
        }
    }

    pub(super) fn append(&mut self, later: Self) -> io::Result<()> {
        let Self::Waiting(file) = later else { unreachable!("only forks are joined") };
        let mut file = file.into_inner()?;
        file.rewind()?;
        io::copy(&mut file, self.writer()).map(drop)
    }
}

/// A text for each level of the latest cell, which the next cells mostly share.
#[derive(Default)]
pub(super) struct Trail(Vec<(Arc<Cell>, String)>);

impl Trail {
    /// The texts of a cell's ancestors and of itself, from the base up.
    pub(super) fn texts(
        &mut self,
        cell: &Arc<Cell>,
        write: impl Fn(&Cell) -> Result<String, Error>,
    ) -> Result<impl Iterator<Item = &str>, Error> {
        let is_known = |cell: &Arc<Cell>| match cell.depth().checked_sub(1) {
            Some(level) => self.0.get(level).is_some_and(|known| Arc::ptr_eq(&known.0, cell)),
            None => true,
        };
        let ancestry = std::iter::successors(Some(cell), |cell| cell.parent.as_ref());
        let new: Vec<_> = ancestry.take_while(|cell| !is_known(cell)).collect();
        self.0.truncate(cell.depth() - new.len());
        for cell in new.into_iter().rev() {
            self.0.push((Arc::clone(cell), write(cell)?));
        }
        Ok(self.0.iter().map(|(_, text)| text.as_str()))
    }
}
