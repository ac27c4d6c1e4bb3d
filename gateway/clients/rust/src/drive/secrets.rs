//! Keeps passwords out of recordings and errors, even if the host echoes them.

use std::sync::Arc;

use goldkey_termdb::{self as termdb, Position, Video};

use super::Screen;

/// A narrow field shows only a password's start. One shorter than this is taken for chance.
const TELLING_LENGTH: usize = 4;

#[derive(Default)]
pub(super) struct Secrets(Vec<Vec<char>>);

/// A host may echo in capitals.
fn fold(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

impl Secrets {
    pub fn add(&mut self, secret: &str) {
        let secret: Vec<_> = secret.trim().chars().map(fold).collect();
        if !secret.is_empty() && !self.0.contains(&secret) {
            self.0.push(secret);
        }
    }

    /// Puts `*` over each echo. Says whether one may be under way: a start of a password, too
    /// short to tell by, stands just before the cursor.
    pub fn mask_cells(&self, screen: &mut termdb::Screen) -> bool {
        if self.0.is_empty() {
            return false;
        }
        // Rows are joined, because an echo may wrap.
        let cells = (0..screen.size().rows).flat_map(|row| {
            let cells = (0..).zip(screen.cells(row));
            cells.filter_map(move |(n, cell)| Some((Position::new(row, n), cell.character()?)))
        });
        let (places, text): (Vec<_>, Vec<_>) = cells.map(|(at, c)| (at, fold(c))).unzip();
        let echoes = self.echoes(&text);
        for (at, _) in places.iter().zip(&echoes).filter(|(_, is_echo)| **is_echo) {
            screen.put(*at, '*', Video::PLAIN);
        }
        let before = places.partition_point(|at| *at < screen.cursor);
        let typed = &text[before.saturating_sub(2 * TELLING_LENGTH)..before];
        let is_begun = |secret: &Vec<char>| {
            (0..typed.len()).any(|start| {
                let (matched, length) = echo(secret, &typed[start..]);
                (1..secret.len().min(TELLING_LENGTH)).contains(&matched)
                    && matches!(typed[start + length..], [] | ['!'..='/' | ':'..='@'])
            })
        };
        self.0.iter().any(is_begun)
    }

    pub fn mask(&self, mut screen: Screen) -> Screen {
        self.mask_cells(&mut screen.cells);
        for text in screen.answer.iter_mut().flat_map(|answer| Arc::make_mut(answer).texts()) {
            let echoes = self.echoes(&Vec::from_iter(text.chars().map(fold)));
            *text = text.chars().zip(echoes).map(|(c, echo)| if echo { '*' } else { c }).collect();
        }
        screen
    }

    /// For each character of `text`, whether it is part of an echo.
    fn echoes(&self, text: &[char]) -> Vec<bool> {
        let mut echoes = vec![false; text.len()];
        for secret in &self.0 {
            for start in 0..text.len() {
                let (matched, length) = echo(secret, &text[start..]);
                if matched >= secret.len().min(TELLING_LENGTH) {
                    echoes[start..start + length].fill(true);
                }
            }
        }
        echoes
    }
}

/// How many characters of `secret` are at the start of `text`, and how much of `text` they take.
/// A field's picture may have put a marker between any two.
fn echo(secret: &[char], text: &[char]) -> (usize, usize) {
    let mut length = 0;
    for (matched, wanted) in secret.iter().enumerate() {
        length += match &text[length..] {
            [c, ..] if c == wanted => 1,
            [marker, c, ..] if c == wanted && matched > 0 && !marker.is_alphanumeric() => 2,
            _ => return (matched, length),
        };
    }
    (secret.len(), length)
}
