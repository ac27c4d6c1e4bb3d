//! Matches words against the ways in which a clause may be written.

/// The ways to begin each clause. In a wording, `[A]` may be left out and `A|B` is either.
pub type Wordings<T> = [(&'static str, T)];

/// How many of `words` fit `wording`, and if it is not complete there, what could come next.
pub fn fit(wording: &'static str, words: &[&str]) -> (usize, Option<Vec<&'static str>>) {
    let (mut taken, mut wanted) = (0, Vec::new());
    for part in wording.split(' ') {
        let choices = part.trim_matches(['[', ']']).split('|');
        if choices.clone().any(|choice| words.get(taken) == Some(&choice)) {
            taken += 1;
            wanted.clear();
            continue;
        }
        wanted.extend(choices);
        if !part.starts_with('[') {
            return (taken, Some(wanted));
        }
    }
    (taken, None)
}

pub fn longest<T: Copy>(wordings: &Wordings<T>, words: &[&str]) -> Option<(usize, T)> {
    let complete = wordings.iter().filter_map(|(wording, meaning)| match fit(wording, words) {
        (taken, None) => Some((taken, *meaning)),
        _ => None,
    });
    complete.max_by_key(|(taken, _)| *taken)
}
