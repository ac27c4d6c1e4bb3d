//! What to show for a character that a terminal lacks.

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

/// Characters, and the next best to each. A chain is followed until the terminal has one.
const NEXT_BEST: &[(&str, char)] = &[
    ("━═┄┅┈┉╌╍╴╶⎺⎻⎼", '─'),
    ("┃║┆┇┊┋╎╏╵╷", '│'),
    ("┏╔╒╓╭", '┌'),
    ("┓╗╕╖╮", '┐'),
    ("┗╚╘╙╰", '└'),
    ("┛╝╛╜╯", '┘'),
    ("┣╠╞╟", '├'),
    ("┫╣╡╢", '┤'),
    ("┳╦╤╥", '┬'),
    ("┻╩╧╨", '┴'),
    ("╋╬╪╫", '┼'),
    ("░▓█■", '▒'),
    ("•∙", '·'),
    ("●♦◊", '◆'),
    ("┌┐└┘├┤┬┴┼±†", '+'),
    ("─‐‑‒–—―−¬¯~\u{AD}", '-'),
    ("│¦", '|'),
    ("|¡", '!'),
    ("⎽", '_'),
    ("_", '-'),
    ("▒≠", '#'),
    ("◆#¤", '*'),
    ("·…", '.'),
    ("‘’‚′´`", '\''),
    ("“”„″¨", '"'),
    ("≤«‹←◀◄", '<'),
    ("≥»›→▶►", '>'),
    ("↑▲", '^'),
    ("↓▼✓✔", 'v'),
    ("[{", '('),
    ("]}", ')'),
    ("\\÷", '/'),
    ("×✗", 'x'),
    ("Æ", 'A'),
    ("æ@", 'a'),
    ("¢©", 'c'),
    ("ÐĐ", 'D'),
    ("ðđ", 'd'),
    ("€", 'E'),
    ("ƒ", 'f'),
    ("ı", 'i'),
    ("£Ł", 'L'),
    ("ł", 'l'),
    ("ØŒ", 'O'),
    ("øœ°", 'o'),
    ("¶", 'P'),
    ("π", 'p'),
    ("®", 'R'),
    ("§", 'S'),
    ("ß", 's'),
    ("µ", 'u'),
    ("¥", 'Y'),
];

/// `c` if the terminal `has` it, else the nearest character that it has, else a question mark.
pub(crate) fn nearest(mut c: char, has: impl Fn(char) -> bool) -> char {
    while !has(c) {
        let Some(next) = next_best(c) else { return '?' };
        c = next;
    }
    c
}

fn next_best(c: char) -> Option<char> {
    let listed = NEXT_BEST.iter().find(|(these, _)| these.contains(c));
    listed.map(|(_, next)| *next).or_else(|| base_letter(c))
}

/// `c` without its accents or styling, if that leaves one character: `½` must not become `1`.
fn base_letter(c: char) -> Option<char> {
    let (mut base, mut count) = (c, 0);
    decompose_compatible(c, |part| {
        if !is_combining_mark(part) {
            (base, count) = (part, count + 1);
        }
    });
    (count == 1 && base != c).then_some(base)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_ascii(text: &str) -> String {
        text.chars().map(|c| nearest(c, |c| c.is_ascii())).collect()
    }

    #[test]
    fn accents_quotes_and_boxes_have_plain_stand_ins() {
        assert_eq!(in_ascii("“Łódź” — ╔═╗│ Ａǿ"), "\"Lodz\" - +-+| Ao");
    }

    #[test]
    fn what_would_mislead_becomes_a_question_mark() {
        assert_eq!(in_ascii("½日⏎\u{FFFD}"), "????");
    }

    #[test]
    fn every_chain_ends() {
        for c in '\0'..='\u{FFFF}' {
            assert!(std::iter::successors(Some(c), |c| next_best(*c)).nth(8).is_none(), "{c}");
        }
    }
}
