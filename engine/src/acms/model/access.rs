//! Who may select a task (ACCESS subclause).

/// Who is asking. Letter case does not count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Identity {
    pub user: String,
    /// The first is the primary group, which `[GROUP,*]` tests.
    pub groups: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Identifier {
    /// `[GROUP,MEMBER]`, or `[MEMBER]`. `None` is `*`. A number is kept as it was written, and
    /// matches a group or user of that name.
    Code { group: Option<String>, member: Option<String> },
    /// A group that the user is in, or the user's own name.
    Name(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AccessEntry {
    /// All must match.
    pub identifiers: Vec<Identifier>,
    pub execute: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AccessList(pub Vec<AccessEntry>);

impl Default for AccessList {
    /// `(ID=[*,*], ACCESS=EXECUTE)`
    fn default() -> AccessList {
        let anyone = Identifier::Code { group: None, member: None };
        AccessList(vec![AccessEntry { identifiers: vec![anyone], execute: true }])
    }
}

impl AccessList {
    /// The first entry that matches decides, and none denies.
    pub fn allows(&self, who: &Identity) -> bool {
        let matches = |entry: &&AccessEntry| entry.identifiers.iter().all(|it| it.matches(who));
        self.0.iter().find(matches).is_some_and(|entry| entry.execute)
    }
}

impl Identifier {
    fn matches(&self, who: &Identity) -> bool {
        let fits = |wanted: &Option<String>, name: Option<&String>| match wanted {
            Some(wanted) => name.is_some_and(|name| name.eq_ignore_ascii_case(wanted)),
            None => true,
        };
        match self {
            Identifier::Code { group, member } => {
                fits(group, who.groups.first()) && fits(member, Some(&who.user))
            }
            Identifier::Name(name) => {
                who.groups.iter().chain([&who.user]).any(|held| held.eq_ignore_ascii_case(name))
            }
        }
    }
}
