//! How many colours the terminal has, and the nearest of them to any other.

use ratatui::style::Color;
use serde::Deserialize;

/// In the order of their numbers.
pub const SIXTEEN: [Color; 16] = {
    use Color::*;
    [
        Black,
        Red,
        Green,
        Yellow,
        Blue,
        Magenta,
        Cyan,
        Gray,
        DarkGray,
        LightRed,
        LightGreen,
        LightYellow,
        LightBlue,
        LightMagenta,
        LightCyan,
        White,
    ]
};

/// The six levels of each part in the 6×6×6 cube of a 256-colour terminal.
const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub enum ColourDepth {
    #[serde(rename = "none")]
    None,
    #[serde(rename = "16")]
    Sixteen,
    #[serde(rename = "256")]
    Indexed,
    #[serde(rename = "true")]
    True,
}

impl ColourDepth {
    pub fn from_environment() -> ColourDepth {
        let variable = |name| std::env::var(name).unwrap_or_default();
        let terminal = variable("TERM");
        if !variable("NO_COLOR").is_empty() || terminal == "dumb" || terminal.starts_with("vt") {
            ColourDepth::None
        } else if matches!(variable("COLORTERM").as_str(), "truecolor" | "24bit") || terminal.ends_with("-direct") {
            ColourDepth::True
        } else if terminal.contains("256") {
            ColourDepth::Indexed
        } else {
            ColourDepth::Sixteen
        }
    }

    pub fn nearest(self, colour: Color) -> Option<Color> {
        Some(match (self, colour) {
            (ColourDepth::None, _) => return None,
            (ColourDepth::Indexed, Color::Rgb(red, green, blue)) => nearest_of_256([red, green, blue]),
            (ColourDepth::Sixteen, Color::Rgb(red, green, blue)) => nearest_of_16([red, green, blue]),
            (ColourDepth::Sixteen, Color::Indexed(index @ 0..16)) => SIXTEEN[usize::from(index)],
            (ColourDepth::Sixteen, Color::Indexed(index)) => nearest_of_16(parts_of(index)),
            _ => colour,
        })
    }
}

/// The red, green and blue of a colour from 16 to 255.
fn parts_of(index: u8) -> [u8; 3] {
    match index {
        232.. => [8 + (index - 232) * 10; 3],
        _ => [36, 6, 1].map(|weight| CUBE_LEVELS[usize::from((index - 16) / weight % 6)]),
    }
}

fn nearest_of_256(parts: [u8; 3]) -> Color {
    let distance = |&index: &u8| -> u32 {
        parts_of(index).iter().zip(parts).map(|(one, other)| u32::from(one.abs_diff(other)).pow(2)).sum()
    };
    // In the cube each part finds its level by itself. Trying all 216 would take a twentieth of the start.
    let level = |part: u8| (0..6u8).min_by_key(|&at| CUBE_LEVELS[usize::from(at)].abs_diff(part)).unwrap_or(0);
    let in_cube = 16 + parts.into_iter().fold(0, |index, part| 6 * index + level(part));
    Color::Indexed([in_cube].into_iter().chain(232..=255).min_by_key(distance).unwrap_or(16))
}

/// Goes by hue, since by distance every soft colour would turn grey.
fn nearest_of_16(parts: [u8; 3]) -> Color {
    let [red, green, blue] = parts;
    let (low, high) = (red.min(green).min(blue), red.max(green).max(blue));
    if high - low < 48 {
        return match high {
            0..72 => Color::Black,
            72..160 => Color::DarkGray,
            160..240 => Color::Gray,
            240.. => Color::White,
        };
    }
    let lit = |part: u8| usize::from(part >= low.midpoint(high));
    SIXTEEN[lit(red) + 2 * lit(green) + 4 * lit(blue) + if high > 200 { 8 } else { 0 }]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_fall_back_to_their_nearest() {
        let soft_red = Color::Rgb(255, 135, 135);
        assert_eq!(ColourDepth::True.nearest(soft_red), Some(soft_red));
        assert_eq!(ColourDepth::Indexed.nearest(soft_red), Some(Color::Indexed(210)));
        assert_eq!(ColourDepth::Indexed.nearest(Color::Rgb(28, 28, 30)), Some(Color::Indexed(234)));
        assert_eq!(ColourDepth::Sixteen.nearest(soft_red), Some(Color::LightRed));
        assert_eq!(ColourDepth::Sixteen.nearest(Color::Indexed(28)), Some(Color::Green));
        assert_eq!(ColourDepth::None.nearest(soft_red), None);
    }
}
