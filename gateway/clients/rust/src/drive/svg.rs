//! Draws a screen as SVG. Lines are drawn as paths, so that they join in any font.

use goldkey_termdb::{Cell, LineSize, Screen, Video};

const WIDTH: usize = 10;
const HEIGHT: usize = 20;
const BASELINE: usize = 15;
const MARGIN: usize = 12;
/// The usual monospaced glyph is 0.6 em wide, so this fills a cell.
const FONT: &str = r#"font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="16.6""#;

type Rgb = [u8; 3];
const DARK: Rgb = [0x10, 0x12, 0x14];
const LIGHT: Rgb = [0xC8, 0xCC, 0xC8];

pub(super) fn draw(screen: &Screen) -> String {
    let size = screen.size();
    let (ink, paper) =
        if screen.light_background == Some(true) { (DARK, LIGHT) } else { (LIGHT, DARK) };
    let inner = usize::from(size.columns) * WIDTH;
    let (width, height) = (inner + 2 * MARGIN, usize::from(size.rows) * HEIGHT + 2 * MARGIN);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" {FONT}>\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"6\" fill=\"{}\"/>\n",
        hex(paper)
    );
    for row in 0..size.rows {
        let cursor = (screen.cursor_visible && screen.cursor.row == row)
            .then_some(usize::from(screen.cursor.column));
        let drawn = draw_row(screen.cells(row), cursor, ink, paper);
        let transform = match screen.line_size(row) {
            _ if drawn.is_empty() => continue,
            LineSize::Single => String::new(),
            LineSize::DoubleWidth => r#" transform="scale(2 1)""#.into(),
            LineSize::DoubleTop => r#" transform="scale(2)""#.into(),
            LineSize::DoubleBottom => format!(r#" transform="translate(0 -{HEIGHT}) scale(2)""#),
        };
        // An inner <svg> clips, which leaves one half of double-height text.
        let y = MARGIN + usize::from(row) * HEIGHT;
        svg += &format!(
            "<svg x=\"{MARGIN}\" y=\"{y}\" width=\"{inner}\" height=\"{HEIGHT}\">\
             <g{transform}>{drawn}</g></svg>\n"
        );
    }
    svg + "</svg>\n"
}

fn draw_row(cells: &[Cell], cursor: Option<usize>, ink: Rgb, paper: Rgb) -> String {
    let look = |cell: &Cell| (cell.video(), cell.foreground(), cell.background());
    let (mut behind, mut before, mut x) = (String::new(), String::new(), 0);
    for run in cells.chunk_by(|left, right| look(left) == look(right)) {
        let (video, foreground, background) = look(&run[0]);
        let is_bright = video.contains(Video::BOLD) && ink == LIGHT;
        let mut front = foreground.rgb().unwrap_or(if is_bright { [0xFF; 3] } else { ink });
        let mut back = background.rgb().unwrap_or(paper);
        if video.contains(Video::REVERSE) {
            (front, back) = (back, front);
        }
        let width = run.len() * WIDTH;
        if back != paper {
            let fill = hex(back);
            behind +=
                &format!(r#"<rect x="{x}" width="{width}" height="{HEIGHT}" fill="{fill}"/>"#);
        }
        before += &draw_run(run, x, video, &hex(front));
        x += width;
    }
    if let Some(column) = cursor {
        before += &format!(
            r##"<rect x="{}" y="1" width="{}" height="{}" fill="none" stroke="#f0b429" stroke-width="2"/>"##,
            column * WIDTH,
            WIDTH,
            HEIGHT - 2
        );
    }
    behind + &before
}

/// Cells of one look, which start at `left`.
fn draw_run(run: &[Cell], left: usize, video: Video, colour: &str) -> String {
    let (mut text, mut path, mut x) = (String::new(), String::new(), left);
    let is_letter = |cell: &Cell| cell.character().is_some_and(|c| c.is_ascii_graphic());
    // Each word and each rarer character is placed by itself, so that no font can shift a column.
    let joins = |a: &Cell, b: &Cell| {
        is_letter(a) && is_letter(b) || b.character().is_none() || a == b && is_rule(a)
    };
    for piece in run.chunk_by(joins) {
        let width = piece.len() * WIDTH;
        match piece[0].character().map(|c| (c, strokes(c, x, width))) {
            None | Some((' ', _)) => {}
            Some((_, Some(strokes))) => path += &strokes,
            Some(_) => {
                let word: String = piece.iter().filter_map(|c| c.character()).map(escape).collect();
                text +=
                    &format!(r#"<text x="{x}" y="{BASELINE}" textLength="{width}">{word}</text>"#);
            }
        }
        x += width;
    }
    if video.contains(Video::UNDERLINE) {
        path += &format!("M{left} {}.5H{x}", HEIGHT - 2);
    }
    if !path.is_empty() {
        text += &format!(r#"<path d="{path}" fill="none" stroke="{colour}"/>"#);
    }
    if text.is_empty() {
        return text;
    }
    let weight = if video.contains(Video::BOLD) { r#" font-weight="bold""# } else { "" };
    let blink = match video.contains(Video::BLINK) {
        true => {
            r#"<animate attributeName="opacity" values="1;.3" dur="1s" calcMode="discrete" repeatCount="indefinite"/>"#
        }
        false => "",
    };
    format!(r#"<g fill="{colour}"{weight}>{blink}{text}</g>"#)
}

fn is_rule(cell: &Cell) -> bool {
    cell.character() == Some('─')
}

/// The path of one of DEC's line-drawing characters, `width` wide.
fn strokes(c: char, x: usize, width: usize) -> Option<String> {
    let (middle, centre) = (format!("{}.5", HEIGHT / 2 - 1), format!("{}.5", x + WIDTH / 2 - 1));
    let right = x + width;
    let (across, down) = (format!("M{x} {middle}H{right}"), format!("M{centre} 0V{HEIGHT}"));
    Some(match c {
        '─' => across,
        '│' => down,
        '┼' => across + &down,
        '┌' => format!("M{right} {middle}H{centre}V{HEIGHT}"),
        '┐' => format!("M{x} {middle}H{centre}V{HEIGHT}"),
        '└' => format!("M{right} {middle}H{centre}V0"),
        '┘' => format!("M{x} {middle}H{centre}V0"),
        '├' => format!("{down}M{centre} {middle}H{right}"),
        '┤' => format!("{down}M{centre} {middle}H{x}"),
        '┬' => format!("{across}M{centre} {middle}V{HEIGHT}"),
        '┴' => format!("{across}M{centre} {middle}V0"),
        _ => return None,
    })
}

fn escape(c: char) -> String {
    match c {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        // XML has no way to write these.
        '\u{FFFE}' | '\u{FFFF}' => char::REPLACEMENT_CHARACTER.into(),
        _ => c.into(),
    }
}

fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
