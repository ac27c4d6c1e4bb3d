//! Completions and manual pages, made from the command line's own definition.

use std::path::Path;

use clap::{Command, CommandFactory};
use clap_complete::Shell;

use super::print;
use crate::cli::Cli;
use crate::error::Error;

pub fn completions(shell: Shell) -> Result<(), Error> {
    print(script(shell))
}

fn script(shell: Shell) -> Vec<u8> {
    // The generator would offer the hidden commands too.
    let whole = Cli::command();
    let mut offered = Command::new("goldkey")
        .version(env!("CARGO_PKG_VERSION"))
        .args(whole.get_arguments())
        .subcommands(whole.get_subcommands().filter(|it| !it.is_hide_set()));
    // It panics if its writer fails, as a closed pipe would.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut offered, "goldkey", &mut script);
    script
}

pub fn manual_pages(folder: &Path) -> Result<(), Error> {
    std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(Cli::command(), folder))
        .map_err(Error::io(format!("write manual pages in {}", folder.display())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completions_offer_no_hidden_command() {
        for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
            let script = String::from_utf8(script(shell)).unwrap();
            let has = |word| script.contains(word);
            assert!(["line-test", "add-key", "state", "version"].into_iter().all(has), "{shell}");
            assert!(
                !["sql-server", "area-example", "manual-pages"].into_iter().any(has),
                "{shell}"
            );
        }
    }
}
