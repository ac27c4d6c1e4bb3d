//! Finds what a keyword path names (Command Definition Utility manual, 1.4.4.1).

use std::collections::{HashMap, VecDeque};

use super::definition::{Definitions, Item, LONGEST_PATH};

#[derive(Debug, PartialEq, Eq)]
pub enum Miss {
    Unknown,
    /// Two of the whole paths that it could be.
    Ambiguous([String; 2]),
    TooMuchWork,
}

/// Every label from one of `roots` down to what `steps` name, which may leave out the first ones.
/// `allowance` is how many more entities may be looked at.
pub fn whole_path(
    definitions: &Definitions,
    roots: &[&Item],
    steps: &[String],
    allowance: &mut usize,
) -> Result<Vec<String>, Miss> {
    let leads_to_end = |item: &Item| {
        let Some((first, rest)) = steps.split_first() else { return false };
        let below = |above, label: &String| {
            definitions.keywords(above).iter().find(|keyword| keyword.label == *label)
        };
        item.label == *first && rest.iter().try_fold(item, below).is_some()
    };
    if roots.iter().any(|root| leads_to_end(root)) {
        return Ok(steps.into());
    }
    let mut found: Option<Vec<String>> = None;
    // A type that is reached twice makes each of its keywords ambiguous; more visits add nothing.
    let mut visits = HashMap::new();
    let mut queue: VecDeque<_> = roots.iter().map(|root| (*root, vec![&root.label])).collect();
    while let Some((above, labels)) = queue.pop_front() {
        let keywords = definitions.keywords(above);
        *allowance = allowance.checked_sub(keywords.len() + 1).ok_or(Miss::TooMuchWork)?;
        let visits = visits.entry(keywords.as_ptr()).or_insert(0);
        if *visits == 2 || labels.len() + steps.len() > LONGEST_PATH {
            continue;
        }
        *visits += 1;
        for keyword in keywords {
            if leads_to_end(keyword) {
                let path: Vec<_> = labels.iter().copied().chain(steps).cloned().collect();
                if let Some(other) = found.as_ref().filter(|other| **other != path) {
                    return Err(Miss::Ambiguous([other.join("."), path.join(".")]));
                }
                found = Some(path);
            }
            if !definitions.keywords(keyword).is_empty() {
                queue.push_back((keyword, [&labels[..], &[&keyword.label]].concat()));
            }
        }
    }
    found.ok_or(Miss::Unknown)
}
