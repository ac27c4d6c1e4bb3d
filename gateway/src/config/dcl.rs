//! `[dcl]`: the command line.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;

#[derive(Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct DclSettings {
    pub serve: bool,
    pub prompt: Option<String>,
    /// The `.cld` files whose verbs are at the prompt.
    pub commands: Option<Vec<String>>,
    /// The verbs of Goldkey's own that a served user has.
    pub built_in: Option<Vec<String>>,
    /// The one folder that a served user may write in. It may hold `{user}`.
    pub home: Option<PathBuf>,
    pub quota_mib: Option<u32>,
    pub own_verbs_run: bool,
    /// For each image, routine or module: a program and its arguments.
    pub images: BTreeMap<String, Vec<String>>,
    /// The same, for programs that only print.
    pub scripts: BTreeMap<String, Vec<String>>,
    pub logicals: BTreeMap<String, PathBuf>,
}
