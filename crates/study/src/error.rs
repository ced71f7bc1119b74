//! What can go wrong, grouped by exit status.

use std::path::{Path, PathBuf};

/// Why a command failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad input, or a size that was refused.
    #[error("{0}")]
    Input(String),
    /// A solve that did not converge.
    #[error("{0}")]
    Solve(String),
    /// A cluster that did not answer, or a job on it that did not do its work.
    #[error("{0}")]
    Cluster(String),
    /// The observer asked for it.
    #[error("the work was stopped")]
    Stopped,
    /// An output that could not be made or written.
    #[error("cannot write {}: {reason}; check its permissions and the free space, or write elsewhere (--out)", path.display())]
    #[non_exhaustive]
    Output {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        reason: String,
    },
}

impl Error {
    /// 2 for bad input, 3 for a failed solve, cluster or output.
    pub fn exit_status(&self) -> u8 {
        if matches!(self, Self::Input(_)) { 2 } else { 3 }
    }

    /// The same failure, with a sentence on what it leaves behind.
    pub(crate) fn followed_by(self, sentence: &str) -> Self {
        let message = format!("{self}. {sentence}");
        match self {
            Self::Input(_) => Self::Input(message),
            Self::Solve(_) => Self::Solve(message),
            Self::Stopped => self,
            Self::Cluster(_) | Self::Output { .. } => Self::Cluster(message),
        }
    }

    pub(crate) fn output(path: impl AsRef<Path>, reason: impl ToString) -> Self {
        Self::Output { path: path.as_ref().to_owned(), reason: reason.to_string() }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;
