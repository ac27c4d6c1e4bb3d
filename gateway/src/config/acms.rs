//! `[acms]`: menus and tasks.

use std::collections::BTreeMap;

use serde::Deserialize;

#[derive(PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct AcmsSettings {
    /// The applications that start with the gateway, if not all of them.
    pub start: Option<Vec<String>>,
    /// Whether the menus have the SELECT command.
    pub select: bool,
    pub users: BTreeMap<String, UserSettings>,
    /// For each PROGRAM entry of a menu: a program and its arguments.
    pub programs: BTreeMap<String, Vec<String>>,
}

#[derive(Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct UserSettings {
    pub menu: Option<String>,
    /// The first is the primary one.
    pub groups: Vec<String>,
}

impl Default for AcmsSettings {
    fn default() -> AcmsSettings {
        AcmsSettings {
            start: None,
            select: true,
            users: BTreeMap::new(),
            programs: BTreeMap::new(),
        }
    }
}
