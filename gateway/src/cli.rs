//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, value_parser};
use goldkey_engine::record::{Format, Language};
use goldkey_termdb::{Charset, Size};

use crate::config::{AttentionKey, Dial, Listener, SerialPort};
use crate::log;
use crate::web::HostName;

/// Runs TDMS, ACMS and Screen Formatting applications on VT52, VT100 and VT220 terminals.
#[derive(Parser)]
#[command(
    name = "goldkey",
    version,
    max_term_width = 100,
    after_help = "Start with `goldkey demo`, then `ssh -p 2222 localhost`.\n\
                  The exit status is 0 on success, 1 if the input is at fault, and 2 for wrong usage."
)]
pub struct Cli {
    /// The folder for host keys, users and the control socket [default: $XDG_STATE_HOME/goldkey,
    /// or else ~/.local/state/goldkey]
    #[arg(long, global = true, value_name = "DIR", display_order = 100)]
    pub state: Option<PathBuf>,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Serve the built-in warehouse application on this machine
    ///
    /// Listens on loopback (SSH 2222, telnet 2323 and the web console 8022, unless other lines are
    /// given) and on one pseudo-terminal, with no sign-in. An address off loopback does ask for
    /// sign-in. The parts are kept in the state folder. A terminal is shown only the log's warnings
    /// and errors.
    Demo {
        /// Ask for sign-in on every line, so that sessions survive; add users with `goldkey user add`
        #[arg(long, conflicts_with = "no_login")]
        sign_in: bool,
        #[command(flatten)]
        options: ServeOptions,
    },
    /// Serve an application
    ///
    /// Each session repeats a request, starts at a menu, is driven by the program that goldkey.toml
    /// names, or is bridged to one of its hosts.
    /// Nothing listens unless asked for, here or in goldkey.toml.
    #[command(after_help = "Example:\n  goldkey serve orders --request order_entry \
                            --ssh 0.0.0.0:2222 >> orders.jsonl")]
    Serve {
        /// The application's folder
        app: PathBuf,
        /// Repeat this request in each session, and print each completion as a line of JSON
        #[arg(long, value_name = "NAME")]
        request: Option<String>,
        /// Start each session at this ACMS menu, unless its user has another
        #[arg(long, value_name = "NAME", conflicts_with_all = ["request", "host", "dcl"])]
        menu: Option<String>,
        /// Bridge each session to this host of goldkey.toml
        #[arg(long, value_name = "NAME", conflicts_with = "request")]
        host: Option<String>,
        /// Give each session a command line that has only what goldkey.toml's [dcl] allows
        #[arg(long, conflicts_with_all = ["request", "host"])]
        dcl: bool,
        #[command(flatten)]
        options: ServeOptions,
    },
    /// Run one request on this terminal, and print its completion as JSON
    #[command(after_help = "Example:\n  order=$(goldkey request orders order_entry)")]
    Request {
        /// The application's folder
        app: PathBuf,
        /// The request
        name: String,
        /// The records to start with: JSON, as {"RECORD": {"FIELD": value}}; - for standard input
        #[arg(long, value_name = "FILE")]
        records: Option<PathBuf>,
        /// Write the completion here, not to standard output
        #[arg(long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Run one ACMS task with no terminal, and print its result as JSON
    ///
    /// It starts servers of its own. A task with STREAM I/O reads and writes lines.
    #[command(after_help = "Example:\n  goldkey task orders add_order --workspaces order.json")]
    Task(crate::commands::task::Arguments),
    /// Show and control the ACMS applications of the running gateway
    #[command(subcommand)]
    Acms(crate::commands::acms::AcmsCommand),
    /// Run a program on an emulated terminal, and show it on this one
    ///
    /// The exit status is the program's. The attention key, Ctrl-\, lists the other commands.
    #[command(after_help = "Examples:\n  goldkey run --emulate xterm -- htop     \
                            (on a real VT100)\n  goldkey run --emulate vt52 -- pdp11 rt11.ini")]
    Run(RunOptions),
    /// Run DCL commands: SET COMMAND, LIBRARY, MESSAGE, HELP and an application's own
    ///
    /// With no COMMAND it prompts, or takes commands from standard input if that is not a terminal.
    #[command(after_help = "Examples:\n  goldkey dcl 'LIBRARY/CREATE/HELP GUIDE GUIDE.HLP'\n  \
                            goldkey dcl @build")]
    Dcl {
        /// The application whose verbs, help and messages to use [default: this folder, if it has a
        /// goldkey.toml]
        #[arg(long, value_name = "DIR")]
        app: Option<PathBuf>,
        /// One command; several words are joined with blanks
        #[arg(value_name = "COMMAND")]
        words: Vec<String>,
    },
    /// Create, check and build TDMS requests and request libraries
    #[command(after_help = "Examples:\n  goldkey rdu build library orders_library\n  \
                            goldkey rdu @requests")]
    Rdu(UtilityOptions),
    /// Create and change TDMS forms, in the form editor or from files
    #[command(after_help = "Example:\n  goldkey fdu modify form order_form")]
    Fdu(UtilityOptions),
    /// Create, check and build ACMS tasks, task groups, applications and menus
    #[command(after_help = "Examples:\n  goldkey adu build group orders_group\n  \
                            goldkey adu dump group orders_group")]
    Adu(UtilityOptions),
    /// Serve the program protocol on a terminal, with no gateway
    ///
    /// The C, Rust and Python libraries run this for a program that was started by hand, and for
    /// each further terminal that a program opens.
    Attach(AttachOptions),
    /// Print a file's records as C structs, a COBOL copybook, Fortran types or Python classes
    #[command(
        after_help = "Example:\n  goldkey export --language c --format ieee part.ddl > part.h"
    )]
    Export {
        /// c, cobol, fortran or python
        #[arg(long, value_name = "NAME")]
        language: Language,
        /// How numbers are held: ieee or vax floats, which a record with floats must choose; for
        /// COBOL, little or big byte order [default: little]
        #[arg(long, value_name = "WORDS", default_value = "", hide_default_value = true)]
        format: Format,
        /// A .ddl or .cdo file, or a .flg file of Screen Formatting
        file: PathBuf,
    },
    /// What a pool runs for a server whose procedures are SQL
    #[command(hide = true)]
    SqlServer,
    /// The program of fixtures/area
    #[command(hide = true)]
    AreaExample,
    /// Write a small working application
    New {
        /// The folder to write it in
        dir: PathBuf,
    },
    /// Compile files or folders, and show every error
    Check {
        /// Do not look for the forms, records and requests that they refer to
        #[arg(long)]
        syntax_only: bool,
        /// A folder, a definition such as a .flg, .rdf or .tdf file, a built file or a .toml file
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Print a compiled definition as JSON
    Inspect {
        /// A definition such as a .flg, .ddl or .tdf file, or a built file
        file: PathBuf,
        /// Parse this command line with a .cld file's verbs, and print the result instead
        #[arg(long, value_name = "LINE")]
        command: Option<String>,
    },
    /// Have the running gateway take up new definitions, settings and lines
    ///
    /// Nobody is dropped, and work in progress finishes on the definitions that it began with.
    /// If anything is wrong, nothing changes. SIGHUP does the same, and reports in the log.
    Reload,
    /// Show a line of text to the users of the running gateway
    Broadcast {
        /// Ring the bell too
        #[arg(long)]
        bell: bool,
        /// Only this user's sessions
        #[arg(long, value_name = "NAME")]
        user: Option<String>,
        /// Each terminal shows as much as fits on its bottom line
        text: String,
    },
    /// End a session of the running gateway, or all of one user's
    Disconnect {
        /// Its number, as `goldkey sessions` gives it
        #[arg(required_unless_present = "user")]
        session: Option<u64>,
        /// Only this user's sessions
        #[arg(long, value_name = "NAME")]
        user: Option<String>,
        /// Only on this one of several machines' gateways
        #[arg(long, value_name = "NUMBER")]
        gateway: Option<i64>,
    },
    /// Share users and sessions among several machines
    #[command(subcommand)]
    Cluster(crate::commands::cluster::Command),
    /// List the sessions of the running gateway
    Sessions {
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Script a session with Goldkey or any other host
    Drive(Box<crate::commands::drive::Arguments>),
    /// List the terminal definitions, print one whole, or import one
    Terminals {
        /// A definition, an alias, or a name in the system's terminfo
        name: Option<String>,
        #[command(subcommand)]
        import: Option<TerminalsCommand>,
    },
    /// Explain one of Goldkey's own messages, or list them
    #[command(after_help = "Examples:\n  goldkey messages %RDU-E-NOSUCHFLD\n  \
                            goldkey messages field full\n  \
                            goldkey messages --source operator > app/languages/fr/operator.msg")]
    Messages {
        /// Print a facility's .msg file, to be translated
        #[arg(long, requires = "words")]
        source: bool,
        /// A facility, or a message's identifier, symbol, value or words
        words: Vec<String>,
    },
    /// Show each key as it is pressed, with its bytes and what it does
    Keys,
    /// Feed bytes to an emulated terminal, and print its screen
    #[command(
        after_help = "Example:\n  printf 'one\\033[3;5Htwo' | goldkey emulate --terminal vt100 -"
    )]
    Emulate(EmulateOptions),
    /// Find out whether a serial line loses characters
    ///
    /// The terminal must be a VT100 or later, in 80 columns. It is sent three screens of text, and
    /// asked after each where its cursor is.
    LineTest {
        /// The port, as for `serve --serial`
        #[arg(value_name = "PATH[,OPTION=VALUE]")]
        port: SerialPort,
    },
    /// Print a shell's completions for this command
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages, for packaging
    #[command(hide = true)]
    ManualPages { folder: PathBuf },
    /// Manage the users who may sign in
    ///
    /// A password is asked for twice on the terminal, or else read as the first line of standard
    /// input. A running gateway goes by a change from the next sign-in.
    #[command(subcommand)]
    User(UserCommand),
}

#[derive(Subcommand)]
pub enum TerminalsCommand {
    /// Print a definition made from terminfo, or from a NOS/VE terminal definition's source
    ///
    /// What could not be carried over is listed on standard error.
    #[command(after_help = "Examples:\n  goldkey terminals import wy60 > terminals/wy60.toml\n  \
                            infocmp -x | goldkey terminals import -")]
    Import {
        /// A file, - for standard input, or else a name in the system's terminfo
        source: PathBuf,
        /// The definition's name; it also chooses among a file's terminfo entries
        #[arg(long)]
        name: Option<String>,
    },
}

#[derive(Args)]
pub struct AttachOptions {
    /// The pipe to read calls from
    #[arg(long, value_name = "PIPE")]
    pub calls: PathBuf,
    /// The pipe to write replies to
    #[arg(long, value_name = "PIPE")]
    pub replies: PathBuf,
    /// The terminal that the open call takes [default: standard input]
    #[arg(long, value_name = "PATH")]
    pub device: Option<PathBuf>,
    /// The application [default: this folder, if it has a goldkey.toml]
    #[arg(long, value_name = "DIR")]
    pub app: Option<PathBuf>,
}

#[derive(Args)]
pub struct RunOptions {
    /// The terminal that the program is to see: vt52, vt100, vt102, vt220 or xterm
    #[arg(long, value_name = "T")]
    pub emulate: String,
    /// That terminal's character set, if not its usual one
    #[arg(long, value_name = "NAME")]
    pub charset: Option<Charset>,
    /// The key that speaks to Goldkey, not to the program [default: CTRL-\]
    #[arg(long, value_name = "KEY")]
    pub attention_key: Option<AttentionKey>,
    /// The program and its arguments; no shell is used
    #[arg(required = true, trailing_var_arg = true)]
    pub command: Vec<OsString>,
}

#[derive(Args, Clone, Default)]
pub struct ServeOptions {
    /// Listen for SSH at HOST:PORT, or at PORT on loopback; repeatable
    #[arg(long, value_name = "ADDR")]
    pub ssh: Vec<Listener>,
    /// Listen for telnet at HOST:PORT, or at PORT on loopback; repeatable
    #[arg(long, value_name = "ADDR")]
    pub telnet: Vec<Listener>,
    /// Listen for raw TCP, with no telnet, from a terminal server; repeatable
    #[arg(long, value_name = "ADDR")]
    pub raw: Vec<Listener>,
    /// Connect to a terminal on a terminal server: tcp://, telnet:// or rfc2217://HOST:PORT;
    /// repeatable
    #[arg(long, value_name = "URL")]
    pub dial: Vec<Dial>,
    /// Serve a terminal on a serial port: PATH[,terminal=T][,baud=N][,format=7E1]; repeatable
    ///
    /// The options, which may also follow an ADDR or a URL:
    ///   terminal=NAME  the type, whatever the terminal says of itself
    ///   baud=N         the speed [serial default: 9600]; 9600/2400/1200 hunts among them
    ///   format=8N1     data bits, parity (N, E or O) and stop bits
    ///   flow=KIND      xonxoff, rtscts or none
    ///   fill=KIND      how slow operations get their time: auto, nul, delay or off
    ///   rate=N         the most characters to send in a second
    ///   charset=NAME   ascii, dec-multinational, latin-1, utf-8 or a national set
    ///   erase=KEY      backspace, if that is the key that erases
    ///   language=NAME  take messages from the application's languages/NAME folder
    ///   printer=on     send hard copy to the terminal's own printer port
    ///   record=on      keep each session's screens in the state folder; users are told
    ///   carrier=on     a serial port waits for carrier, and losing it is a dropped line
    ///   fixed=on       an rfc2217:// port keeps its own settings
    ///   idle=SECONDS   end a session in which nothing is typed for so long; or off
    ///   user=NAME      whoever is at this serial port is that user, with no sign-in
    ///   allow=NETWORK  a listener takes only these callers, as in 10.1.0.0/16; repeatable
    ///   proxy=NETWORK  these callers are proxies, and send a PROXY header; repeatable
    ///   tls-cert=FILE  telnet, the console or metrics speaks TLS, with this PEM chain
    ///   tls-key=FILE   its key, if that is in another file
    ///   legacy=on      an SSH listener also offers SHA-1, CBC and an RSA host key
    #[arg(long, value_name = "PATH[,OPTION=VALUE]", verbatim_doc_comment)]
    pub serial: Vec<SerialPort>,
    /// Serve the web console at HOST:PORT, or at PORT on loopback; repeatable
    #[arg(long, value_name = "ADDR")]
    pub web: Vec<Listener>,
    /// A name by which browsers reach the console, besides localhost; repeatable
    #[arg(long, value_name = "NAME")]
    pub web_host: Vec<HostName>,
    /// Serve /metrics, /healthz and /readyz at HOST:PORT, or at PORT on loopback; repeatable
    #[arg(long, value_name = "ADDR")]
    pub metrics: Vec<Listener>,
    /// How the log is written [default: text]
    #[arg(long, value_name = "FORMAT")]
    pub log_format: Option<log::Format>,
    /// Let these SSH keys in, under any name, as guests
    #[arg(long, value_name = "FILE")]
    pub authorized_keys: Option<PathBuf>,
    /// Ask nobody to sign in; for loopback and serial lines only
    #[arg(long)]
    pub no_login: bool,
    /// Read the settings from this file, not from the application's goldkey.toml
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
}

#[derive(Args)]
pub struct EmulateOptions {
    /// The terminal to emulate, such as vt52, vt100, vt102, vt220 or xterm
    #[arg(long, value_name = "T")]
    pub terminal: String,
    /// Its rows [default: the terminal's own]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=Size::LARGEST.rows.into()))]
    pub rows: Option<u16>,
    /// Its columns [default: the terminal's own]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=Size::LARGEST.columns.into()))]
    pub columns: Option<u16>,
    /// Its character set: ascii, dec-multinational, latin-1, utf-8 or a national set
    #[arg(long, value_name = "NAME")]
    pub charset: Option<Charset>,
    /// Print JSON, with the cursor, attributes, colours, lights and replies too
    #[arg(long)]
    pub json: bool,
    /// The bytes, exactly as a host would send them; - for standard input
    pub file: PathBuf,
}

#[derive(Subcommand)]
pub enum UserCommand {
    /// Add a user
    Add {
        /// Up to 32 letters, digits or . _ - $ @; letter case does not count
        name: String,
        /// Sign in with the SSH public keys in this file, and have no password
        #[arg(long, value_name = "FILE")]
        key: Option<PathBuf>,
        /// Give the user the operator role
        #[arg(long)]
        operator: bool,
    },
    /// Change a user's password
    Passwd { name: String },
    /// Remove a user; their open sessions go on
    Remove { name: String },
    /// Let the SSH public keys in a file sign in as this user
    AddKey {
        name: String,
        /// A .pub file, or several keys as in authorized_keys
        file: PathBuf,
    },
    /// Take a key from a user; `user show` gives the fingerprints
    RemoveKey { name: String, fingerprint: String },
    /// Make a user an operator, or an ordinary user again
    Role { name: String, role: Role },
    /// Print a user's role and keys
    Show { name: String },
    /// Print the users' names
    List,
}

#[derive(Clone, clap::ValueEnum)]
pub enum Role {
    User,
    Operator,
}

#[derive(Args)]
pub struct UtilityOptions {
    /// The application's folder, which is CDD$TOP [default: this folder]
    #[arg(long, value_name = "DIR")]
    pub app: Option<PathBuf>,
    /// One command; several words are joined with blanks. With none, it prompts or reads a pipe
    #[arg(value_name = "COMMAND")]
    pub words: Vec<String>,
}
