//! The command line of `goldkey drive`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, value_parser};

const HELP: &str = r#"Steps, one a line:
  wait ready                  Goldkey has dealt with every key, and drawn the screen
  wait CONDITION              also: wait end
  expect CONDITION            also: expect exit 0, expect snapshot "FILE"
  type "TEXT"                 also: password env NAME, password file "FILE"
  key GOLD Q                  also: TAB, RETURN, CTRL-U, KP7, F12, 5*DOWN
  screen                      also: print fields, print field NAME, save "FILE.svg"
  timeout SECONDS             also: resize ROWS,COLUMNS, break, barriers off

Conditions, with `no` before one and `or` between two:
  text "…"   pattern "…"   line 3 "…"   message "…"   cursor at 5,20   reverse in 1,2-1,19
  field NAME "…"   focus NAME   form NAME   bell   light 1

Example:
  printf 'wait ready\nkey 2 RETURN GOLD L\nscreen\n' | goldkey drive ssh://localhost:2222 -"#;

#[derive(Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// ssh://[USER@]HOST[:PORT], telnet://HOST[:PORT], tcp://HOST:PORT, rfc2217://HOST:PORT,
    /// serial:PATH[,baud=N][,format=7E1], exec:COMMAND or replay:FILE
    pub target: String,
    /// The steps; - for standard input
    #[arg(required_unless_present = "json")]
    pub script: Option<PathBuf>,
    /// Take calls on standard input and answer them, as JSON lines, in place of a script
    #[arg(long, conflicts_with_all = ["script", "update"])]
    json: bool,
    /// The terminal to be: vt52, vt100, vt102, vt220, xterm… [default: vt220]
    #[arg(long, value_name = "NAME")]
    pub terminal: Option<String>,
    /// The rows of its screen [default: 24]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=255))]
    pub rows: Option<u16>,
    /// The columns of its screen [default: 80]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=511))]
    pub columns: Option<u16>,
    /// Its character set, such as utf-8 or latin-1
    #[arg(long, value_name = "NAME")]
    pub charset: Option<String>,
    /// How long to wait for the connection, and in each step
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub timeout: Duration,
    /// Write the session's screens to this file, as asciicast
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Write each snapshot from the screen, instead of comparing it
    #[arg(long)]
    pub update: bool,
    /// Look for the host's key here [default: ~/.ssh/known_hosts]
    #[arg(long, value_name = "FILE", help_heading = "SSH")]
    pub known_hosts: Option<PathBuf>,
    /// Trust only this key; repeatable
    #[arg(long, value_name = "SHA256:…", help_heading = "SSH")]
    pub host_key: Vec<String>,
    /// Sign in with this private key
    #[arg(long, value_name = "FILE", help_heading = "SSH")]
    pub identity: Option<PathBuf>,
    /// Sign in with the password on this file's first line
    #[arg(long, value_name = "FILE", help_heading = "SSH")]
    pub password_file: Option<PathBuf>,
    /// Sign in with the password in this environment variable
    #[arg(long, value_name = "NAME", help_heading = "SSH", conflicts_with = "password_file")]
    pub password_env: Option<String>,
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|number| *number > 0.0);
    (number.and_then(|number| Duration::try_from_secs_f64(number).ok()))
        .ok_or_else(|| format!("{text} is not a time; give seconds above 0, as in 30 or 0.5"))
}
