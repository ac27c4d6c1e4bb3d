//! Where else a word that is no key here may lead.

use std::cmp::Reverse;
use std::sync::Arc;

use super::search::{Trail, end, walk};
use super::topic::Topic;
use crate::source::closest;

const MOST_HINTS: usize = 5;
/// A shorter word is part of too much.
const SHORTEST_WORD: usize = 3;

/// The first of these that there are: keys below `reached` that contain `word`, a key that it is a
/// slip for, keys anywhere that contain it, and topics below `reached` that speak of it.
pub(super) fn hints(top: &Topic, reached: &Trail, word: &str) -> Vec<Trail> {
    if word.chars().count() < SHORTEST_WORD {
        return Vec::new();
    }
    let in_key = |topic: &Topic| topic.keys().any(|key| key.to_uppercase().contains(word)).into();
    let mentions = |topic: &Topic| {
        let text = topic.text.to_uppercase();
        let words = text.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == '$'));
        words.filter(|found| *found == word).count()
    };
    let misspelt = || {
        let offered = &end(top, reached).subtopics;
        let keys = Vec::from_iter(offered.iter().map(|topic| topic.key().to_uppercase()));
        let likely = closest(word, keys.iter().map(String::as_str))?;
        best(top, reached, |topic| (topic.key().to_uppercase() == likely).into())
    };
    (best(top, reached, in_key).or_else(misspelt))
        .or_else(|| best(top, &[], in_key))
        .or_else(|| best(top, reached, mentions))
        .unwrap_or_default()
}

/// The topics below `from` that score most, if any scores.
fn best(top: &Topic, from: &[Arc<Topic>], score: impl Fn(&Topic) -> usize) -> Option<Vec<Trail>> {
    let mut best = Vec::new();
    walk(end(top, from), &mut from.to_vec(), &mut |trail| {
        if let points @ 1.. = score(end(top, trail)) {
            best.push((Reverse(points), trail.clone()));
            best.sort_by_key(|(points, _)| *points);
            best.truncate(MOST_HINTS);
        }
    });
    (!best.is_empty()).then(|| best.into_iter().map(|(_, trail)| trail).collect())
}
