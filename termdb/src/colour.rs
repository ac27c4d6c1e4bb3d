//! Colours, and the nearest to each that a terminal has.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Colour {
    /// Whatever the terminal's user has chosen.
    #[default]
    Default,
    /// ECMA-48's eight, their bright forms, a cube of 216 and 24 greys.
    Indexed(u8),
    Rgb(u8, u8, u8),
}

/// How many colours a terminal can be sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Palette {
    None,
    Eight,
    Sixteen,
    Indexed,
    Rgb,
}

/// The usual values of the first sixteen.
const NAMED: [u32; 16] = [
    0x000000, 0xCD0000, 0x00CD00, 0xCDCD00, 0x0000EE, 0xCD00CD, 0x00CDCD, 0xE5E5E5, 0x7F7F7F,
    0xFF0000, 0x00FF00, 0xFFFF00, 0x5C5CFF, 0xFF00FF, 0x00FFFF, 0xFFFFFF,
];
const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
const FIRST_OF_CUBE: u8 = 16;
const FIRST_GREY: u8 = 232;

impl Colour {
    /// Red, green and blue as the usual palette has them; `None` for the default.
    pub fn rgb(self) -> Option<[u8; 3]> {
        match self {
            Colour::Default => None,
            Colour::Indexed(index) => Some(indexed(index)),
            Colour::Rgb(red, green, blue) => Some([red, green, blue]),
        }
    }

    pub(crate) fn pack(self) -> u32 {
        u32::from_be_bytes(match self {
            Colour::Default => [0; 4],
            Colour::Indexed(index) => [1, 0, 0, index],
            Colour::Rgb(red, green, blue) => [2, red, green, blue],
        })
    }

    pub(crate) fn unpack(packed: u32) -> Colour {
        match packed.to_be_bytes() {
            [0, ..] => Colour::Default,
            [1, .., index] => Colour::Indexed(index),
            [_, red, green, blue] => Colour::Rgb(red, green, blue),
        }
    }

    /// The SGR parameters that select it.
    pub(crate) fn parameters(self, is_background: bool) -> String {
        let base = if is_background { 40 } else { 30 };
        match self {
            Colour::Default => format!("{}", base + 9),
            Colour::Indexed(index @ ..8) => format!("{}", base + index),
            Colour::Indexed(index @ ..16) => format!("{}", base + 60 + index - 8),
            Colour::Indexed(index) => format!("{};5;{index}", base + 8),
            Colour::Rgb(red, green, blue) => format!("{};2;{red};{green};{blue}", base + 8),
        }
    }
}

impl Palette {
    pub const NAMES: &[(&str, Palette)] = &[
        ("none", Palette::None),
        ("8", Palette::Eight),
        ("16", Palette::Sixteen),
        ("256", Palette::Indexed),
        ("rgb", Palette::Rgb),
    ];

    pub fn nearest(self, colour: Colour) -> Colour {
        let Some(rgb) = colour.rgb() else { return colour };
        match (self, colour) {
            (Palette::None, _) => Colour::Default,
            (Palette::Eight, Colour::Indexed(index @ ..16)) => Colour::Indexed(index % 8),
            (Palette::Eight, _) => closest(rgb, 0..8),
            (Palette::Sixteen, Colour::Indexed(..16)) => colour,
            (Palette::Sixteen, _) => closest(rgb, 0..16),
            // The first sixteen are left out, because users change them.
            (Palette::Indexed, Colour::Rgb(..)) => closest(rgb, [in_cube(rgb), grey(rgb)]),
            (Palette::Indexed | Palette::Rgb, _) => colour,
        }
    }
}

fn indexed(index: u8) -> [u8; 3] {
    match index {
        ..FIRST_OF_CUBE => [16, 8, 0].map(|shift| (NAMED[usize::from(index)] >> shift) as u8),
        FIRST_GREY.. => [8 + 10 * (index - FIRST_GREY); 3],
        _ => [36, 6, 1].map(|step| CUBE_LEVELS[usize::from((index - FIRST_OF_CUBE) / step % 6)]),
    }
}

fn in_cube(rgb: [u8; 3]) -> u8 {
    let level = |value: u8| (0..6).min_by_key(|at| CUBE_LEVELS[usize::from(*at)].abs_diff(value));
    FIRST_OF_CUBE + rgb.into_iter().filter_map(level).fold(0u8, |index, level| index * 6 + level)
}

fn grey(rgb: [u8; 3]) -> u8 {
    let mean = rgb.into_iter().map(u16::from).sum::<u16>() / 3;
    FIRST_GREY.saturating_add((mean.saturating_sub(3) / 10) as u8)
}

fn closest(rgb: [u8; 3], candidates: impl IntoIterator<Item = u8>) -> Colour {
    let distance = |index: &u8| -> u32 {
        indexed(*index).iter().zip(rgb).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
    };
    candidates.into_iter().min_by_key(distance).map_or(Colour::Default, Colour::Indexed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cube_and_the_greys_are_nearest_to_their_own_values() {
        for index in FIRST_OF_CUBE..=255 {
            let [red, green, blue] = indexed(index);
            let nearest = Palette::Indexed.nearest(Colour::Rgb(red, green, blue));
            assert_eq!(nearest, Colour::Indexed(index));
        }
    }

    #[test]
    fn a_small_palette_keeps_the_hue() {
        assert_eq!(Palette::Sixteen.nearest(Colour::Indexed(196)), Colour::Indexed(9));
        assert_eq!(Palette::Eight.nearest(Colour::Indexed(9)), Colour::Indexed(1));
        assert_eq!(Palette::Eight.nearest(Colour::Rgb(10, 180, 20)), Colour::Indexed(2));
    }
}
