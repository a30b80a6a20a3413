//! Keeps an output from replacing an input.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use bermudan::Input;
use clap::ArgMatches;
use same_file::Handle;

use crate::inputs::STANDARD_INPUT;

/// Every other flag that takes a path is an input, so a new one is covered at once.
const OUTPUTS: [&str; 2] = ["output", "svg"];

/// Files are compared as the system knows them, so no spelling of a path, and no link, gets past.
pub fn refuse(arguments: &ArgMatches) -> Result<()> {
    let paths = arguments.ids().flat_map(|id| {
        let paths = arguments.try_get_many::<PathBuf>(id.as_str()).ok().flatten();
        paths.into_iter().flatten().map(move |path| (id.as_str(), Input::file_and_sheet(path).0))
    });
    let (outputs, inputs): (Vec<_>, Vec<_>) = paths.partition(|own| OUTPUTS.contains(&own.0));
    // Of a folder, the FpML files are read.
    let is_read = |path: &PathBuf| {
        path.extension()
            .is_some_and(|own| own.eq_ignore_ascii_case("xml") || own.eq_ignore_ascii_case("fpml"))
    };
    let inputs = inputs.into_iter().flat_map(|(flag, path)| {
        let inside = path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        inside.filter(is_read).chain([path.into()]).map(move |path| (flag, path))
    });
    for (flag, path) in inputs {
        let path = path.as_path();
        let input =
            if path == Path::new(STANDARD_INPUT) { Handle::stdin().ok() } else { file(path) };
        let Some(input) = input.filter(is_a_file) else { continue };
        let flag = flag.replace('_', "-");
        if let Some((output, path)) =
            outputs.iter().find(|own| file(own.1).as_ref() == Some(&input))
        {
            bail!(
                "--{output} would overwrite {}, which --{flag} reads; name another file",
                path.display()
            );
        }
        if Handle::stdout().is_ok_and(|output| output == input) {
            bail!(
                "standard output goes to {}, which --{flag} reads; send it elsewhere",
                path.display()
            );
        }
    }
    Ok(())
}

/// To open a pipe would be to wait for it.
fn file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

fn is_a_file(handle: &Handle) -> bool {
    handle.as_file().metadata().is_ok_and(|metadata| metadata.is_file())
}
