//! What a program may reach outside its machine.

use std::io::{Error, ErrorKind, Read, Result, Write};
use std::path::{Path, PathBuf};

/// The default grants nothing.
pub struct Access {
    /// Standard input, output and error.
    pub streams: [Channel; 3],
    pub files: Files,
    /// None stands for the process's own. The program's changes stay here.
    pub environment: Option<Vec<(Vec<u8>, Vec<u8>)>>,
    pub clock: bool,
    /// It may start and signal other processes, which can do anything.
    pub processes: bool,
    /// The program's name, and then its arguments.
    pub args: Vec<Vec<u8>>,
    /// The canonical path of the program's file.
    pub program: Option<PathBuf>,
    /// When the program closes its standard output, so does the process.
    pub owns_output: bool,
}

/// What is behind a standard stream.
#[derive(Default)]
pub enum Channel {
    #[default]
    Denied,
    Process,
    Reader(Box<dyn Read + Send>),
    Writer(Box<dyn Write + Send>),
}

pub enum Files {
    /// What is below these folders.
    Within(Vec<PathBuf>),
    All,
}

impl Default for Access {
    fn default() -> Access {
        Access {
            streams: Default::default(),
            files: Files::Within(Vec::new()),
            environment: Some(Vec::new()),
            clock: false,
            processes: false,
            args: Vec::new(),
            program: None,
            owns_output: false,
        }
    }
}

impl Access {
    /// All that the process itself may do.
    pub fn of_process() -> Access {
        Access {
            streams: [(); 3].map(|()| Channel::Process),
            files: Files::All,
            environment: None,
            clock: true,
            processes: true,
            ..Access::default()
        }
    }
}

pub fn denied<T>() -> Result<T> {
    Err(Error::from_raw_os_error(libc::EACCES))
}

impl Files {
    /// Fails unless the path, and what it leads to through links, are both granted.
    pub(crate) fn admit(&self, path: &Path) -> Result<()> {
        let Files::Within(folders) = self else {
            return Ok(());
        };
        let folders = Vec::from_iter(folders.iter().filter_map(|it| it.canonicalize().ok()));
        let is_inside = |path: &Path| folders.iter().any(|folder| path.starts_with(folder));
        let Ok(path) = std::path::absolute(path) else {
            return denied();
        };
        // The folder that holds it, or the first above that exists, past which nothing can be made.
        let holder = (path.ancestors().skip(1)).find_map(|above| match above.symlink_metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            _ => Some(above.canonicalize()),
        });
        let is_held = holder.is_some_and(|holder| holder.is_ok_and(|holder| is_inside(&holder)));
        let is_granted = match (path.canonicalize(), is_link(&path)) {
            (Ok(target), is_link) => is_inside(&target) && (is_held || !is_link),
            // Writing to a link that leads nowhere would make its target.
            (Err(_), is_link) => is_held && !is_link,
        };
        if is_granted { Ok(()) } else { denied() }
    }
}

fn is_link(path: &Path) -> bool {
    // Without a final slash, which would have the link followed.
    path.components().collect::<PathBuf>().is_symlink()
}
