//! A form's field, as Goldkey describes it.

use super::Region;

/// One field, or one entry of an indexed or scrolled field, that is on the screen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Its name in the form.
    pub name: String,
    /// Which entry it is, from 1. Empty if it is neither indexed nor scrolled.
    pub subscripts: Vec<u32>,
    /// The row that it is on.
    pub row: u16,
    /// Its first column.
    pub column: u16,
    /// The columns that it takes.
    pub width: u16,
    /// As shown, without fill: `VT-0220`. A hidden field's is empty.
    pub text: String,
    /// Without the picture's markers too: `VT0220`.
    pub value: String,
}

impl Field {
    /// Where it is.
    pub fn region(&self) -> Region {
        let last = self.column.saturating_add(self.width.saturating_sub(1));
        Region::new((self.row, self.column), (self.row, last))
    }

    /// `NAME`, or `NAME[3]`.
    pub fn full_name(&self) -> String {
        if self.subscripts.is_empty() {
            return self.name.clone();
        }
        let subscripts: Vec<_> = self.subscripts.iter().map(u32::to_string).collect();
        format!("{}[{}]", self.name, subscripts.join(","))
    }
}

/// The entry that `name` means, in any letter case; or else why there is none.
pub(super) fn find<'a>(fields: &'a [Field], name: &str) -> Result<&'a Field, String> {
    let wanted = name.replace(' ', "");
    let stem = wanted.split('[').next().unwrap_or_default();
    let entries: Vec<_> =
        fields.iter().filter(|field| field.name.eq_ignore_ascii_case(stem)).collect();
    if let Some(field) = entries.iter().find(|one| one.full_name().eq_ignore_ascii_case(&wanted)) {
        return Ok(field);
    }
    let mut names: Vec<&str> = Vec::new();
    for field in fields {
        if !names.contains(&field.name.as_str()) {
            names.push(&field.name);
        }
    }
    let shown = match entries[..] {
        [] if names.is_empty() => "it has none".into(),
        [] => format!("it has {}", names.join(", ")),
        [only] => format!("it has {}", only.full_name()),
        [first, .., last] => format!("it has {} to {}", first.full_name(), last.full_name()),
    };
    Err(format!("the screen has no field {name}; {shown}"))
}
