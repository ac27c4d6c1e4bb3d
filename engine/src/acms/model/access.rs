//! Who may select a task (ACCESS subclause).

/// Who is asking. Letter case does not count.
#[derive(Clone, Copy, Debug)]
pub struct Identity<'a> {
    pub user: &'a str,
    /// The first is the primary group, which `[GROUP,*]` tests.
    pub groups: &'a [String],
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
    pub(crate) identifiers: Vec<Identifier>,
    pub(crate) execute: bool,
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
    pub fn allows(&self, who: Identity) -> bool {
        let matches = |entry: &&AccessEntry| entry.identifiers.iter().all(|it| it.matches(who));
        self.0.iter().find(matches).is_some_and(|entry| entry.execute)
    }
}

impl Identifier {
    fn matches(&self, who: Identity) -> bool {
        let fits = |wanted: &Option<String>, name: &str| {
            wanted.as_ref().is_none_or(|wanted| wanted.to_uppercase() == name.to_uppercase())
        };
        let mut groups = who.groups.iter().map(String::as_str);
        match self {
            Identifier::Code { group, member } => {
                fits(group, groups.next().unwrap_or_default()) && fits(member, who.user)
            }
            Identifier::Name(name) => {
                groups.chain([who.user]).any(|held| held.to_uppercase() == name.to_uppercase())
            }
        }
    }
}
