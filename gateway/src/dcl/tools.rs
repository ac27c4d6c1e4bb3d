//! The text editor, the shell and the printer of whoever runs Goldkey. A served user has none.

use std::io::{self, IsTerminal, Write};
use std::process::{Command, Stdio};
use std::{env, fs};

use goldkey_engine::dcl::{Subprocess, TextToEdit};
use goldkey_engine::source::read_text;

/// What was saved, if anything was.
pub async fn edit(TextToEdit { name, text, variable }: TextToEdit) -> io::Result<Option<String>> {
    let has_terminal = io::stdin().is_terminal();
    let chosen = |name: &str| env::var(name).ok().filter(|it| !it.trim().is_empty());
    let editor = chosen(&variable).or_else(|| chosen("VISUAL")).or_else(|| chosen("EDITOR"));
    let editor = editor.or(has_terminal.then(|| "vi".into()));
    let editor = editor.ok_or_else(|| io::Error::other("there is no terminal, and no $EDITOR"))?;

    let folder = tempfile::Builder::new().prefix("goldkey-").tempdir()?;
    let path = folder.path().join(name);
    let mut file = fs::File::create_new(&path)?;
    file.write_all(text.as_bytes())?;
    // So that saving shows, however soon it comes and even if nothing has changed.
    let before = std::time::SystemTime::now() - std::time::Duration::from_secs(10);
    file.set_modified(before)?;
    let before = file.metadata()?.modified()?;

    // As for git, the setting is a piece of shell, and the file is only ever its argument.
    // The shell must outlast an interrupt that the editor does, as Emacs's Ctrl-G is.
    let mut shell = tokio::process::Command::new("sh");
    shell
        .arg("-c")
        .arg(format!("trap : INT; {editor} \"$@\""))
        .arg("sh")
        .arg(&path)
        .kill_on_drop(true);
    if !has_terminal {
        shell.stdin(Stdio::null());
    }
    let status = shell.status().await?;
    if !status.success() {
        return Err(io::Error::other(format!("{editor} ended with {status}")));
    }
    let file = fs::File::open(&path)?;
    if file.metadata()?.modified()? == before {
        return Ok(None);
    }
    read_text(file).map(Some).map_err(io::Error::other)
}

/// With `has_screen`, what a command wrote would be painted over at once, so the user is waited for.
pub async fn spawn(subprocess: Subprocess, has_screen: bool) -> io::Result<()> {
    let Subprocess { script, output, waits } = &subprocess;
    let pauses = has_screen && *waits && script.is_some() && output.is_none();
    let ended = run(subprocess).await;
    if pauses {
        let script = Some("printf 'Press Return to go on'; read -r line".into());
        let _ = run(Subprocess { script, output: None, waits: true }).await;
    }
    ended
}

async fn run(Subprocess { script, output, waits }: Subprocess) -> io::Result<()> {
    let has_terminal = io::stdin().is_terminal();
    let mut shell = match script {
        Some(script) => {
            let mut shell = tokio::process::Command::new("sh");
            shell.arg("-c").arg(script);
            shell
        }
        None if has_terminal => {
            tokio::process::Command::new(env::var_os("SHELL").unwrap_or_else(|| "sh".into()))
        }
        None => return Err(io::Error::other("there is no terminal for a shell to prompt on")),
    };
    // The rest of a pipe is the utility's commands.
    if !has_terminal || !waits {
        shell.stdin(Stdio::null());
    }
    if let Some(path) = output {
        let file = fs::File::create(path)?;
        shell.stderr(file.try_clone()?).stdout(file);
    }
    let mut child = shell.kill_on_drop(waits).spawn()?;
    match if waits { Some(child.wait().await?) } else { None } {
        Some(status) if !status.success() => Err(io::Error::other(status.to_string())),
        _ => Ok(()),
    }
}

pub fn print(text: &str) -> io::Result<()> {
    let mut lp = Command::new("lp");
    lp.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut lp = lp.spawn().map_err(|why| io::Error::other(format!("cannot run lp: {why}")))?;
    let sent = lp.stdin.take().map_or(Ok(()), |mut input| input.write_all(text.as_bytes()));
    let ended = lp.wait_with_output()?;
    if ended.status.success() {
        return sent;
    }
    let said = String::from_utf8_lossy(&ended.stderr);
    Err(io::Error::other(said.lines().next().map_or(ended.status.to_string(), String::from)))
}
