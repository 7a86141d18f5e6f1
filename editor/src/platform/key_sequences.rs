//! Turning the bytes that a terminal sends into keys, pastes and movements of the mouse.
//!
//! Crossterm's own decoder types `[A` for PuTTY's Alt+Up, takes xterm's Shift+F3 for a report of the cursor's place,
//! and cannot be told what this terminal means by a byte that terminals differ on.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

const ESC: u8 = 0x1b;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";
/// No key sends a longer sequence. A longer one is noise, and must not swallow all that is typed after it.
const LONGEST_SEQUENCE: usize = 64;
const NONE: KeyModifiers = KeyModifiers::NONE;

/// What terminals differ on.
#[derive(Clone, Copy, Default)]
pub struct Habits {
    /// Backspace sends DEL, which leaves ^H to Ctrl+Backspace.
    pub erases_with_delete: bool,
    /// Shift+Tab sends Esc and Tab, as on the Linux console.
    pub escapes_shift_tab: bool,
}

#[derive(Default)]
pub struct Decoder {
    habits: Habits,
    bytes: Vec<u8>,
    /// How many of `bytes` have been handed out.
    taken: usize,
    /// How much of an unfinished paste is known not to hold its end.
    searched: usize,
}

/// How many bytes were understood, and as what. A sequence that means nothing here has no event.
type Decoded = (usize, Option<Event>);

impl Decoder {
    pub fn new(habits: Habits) -> Decoder {
        Decoder { habits, ..Decoder::default() }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.bytes.drain(..std::mem::take(&mut self.taken));
        self.bytes.extend(bytes);
    }

    /// What has come of an event that is not yet whole. A paste is not counted, as it is waited for however long.
    pub fn unfinished(&self) -> &[u8] {
        Some(&self.bytes[self.taken..]).filter(|rest| !rest.starts_with(PASTE_START)).unwrap_or_default()
    }

    pub fn next_event(&mut self) -> Option<Event> {
        loop {
            let rest = &self.bytes[self.taken..];
            if rest.starts_with(PASTE_START) {
                return self.paste();
            }
            let (length, event) = self.habits.decode(rest)?;
            self.taken += length;
            if event.is_some() {
                return event;
            }
        }
    }

    /// No more is coming, so what looked like the start of a sequence was typed.
    pub fn give_up_waiting(&mut self) -> Option<Event> {
        let (length, event) = match *self.unfinished() {
            [ESC] | [ESC, ESC, ..] => (1, key(KeyCode::Esc, NONE)),
            [ESC, letter @ (b'[' | b'O')] => (2, key(KeyCode::Char(letter.into()), KeyModifiers::ALT)),
            ref noise => (noise.len(), None),
        };
        self.taken += length;
        event
    }

    fn paste(&mut self) -> Option<Event> {
        let text = &self.bytes[self.taken + PASTE_START.len()..];
        let Some(end) = memchr::memmem::find(&text[self.searched..], PASTE_END).map(|at| self.searched + at) else {
            self.searched = text.len().saturating_sub(PASTE_END.len());
            return None;
        };
        let pasted = String::from_utf8_lossy(&text[..end]).into_owned();
        self.bytes = text[end + PASTE_END.len()..].to_vec();
        (self.taken, self.searched) = (0, 0);
        Some(Event::Paste(pasted))
    }
}

impl Habits {
    /// `None` until there are enough bytes to tell.
    fn decode(self, bytes: &[u8]) -> Option<Decoded> {
        let with_alt = |(length, event): Decoded| match event {
            Some(Event::Key(it)) => (length + 1, key(it.code, it.modifiers | KeyModifiers::ALT)),
            _ => (length + 1, None),
        };
        let escape = (1, key(KeyCode::Esc, NONE));
        match bytes {
            [] | [ESC] | [ESC, ESC] => None,
            [ESC, b'[' | b'O', ..] => sequence(bytes),
            [ESC, ESC, b'[' | b'O', ..] => Some(match sequence(&bytes[1..])? {
                moving @ (_, Some(Event::Key(it))) if !matches!(it.code, KeyCode::F(_)) => with_alt(moving),
                _ => escape,
            }),
            [ESC, ESC, ..] => Some(escape),
            [ESC, b'\t', ..] if self.escapes_shift_tab => Some((2, key(KeyCode::BackTab, KeyModifiers::SHIFT))),
            [ESC, 0x08, ..] => Some((2, key(KeyCode::Backspace, KeyModifiers::ALT))),
            [ESC, rest @ ..] => self.plain(rest).map(with_alt),
            _ => self.plain(bytes),
        }
    }

    fn plain(self, bytes: &[u8]) -> Option<Decoded> {
        let control = |letter: u8| key(KeyCode::Char(letter.into()), KeyModifiers::CONTROL);
        let event = match bytes[0] {
            b'\r' => key(KeyCode::Enter, NONE),
            b'\t' => key(KeyCode::Tab, NONE),
            0x08 if self.erases_with_delete => key(KeyCode::Backspace, KeyModifiers::CONTROL),
            0x08 | 0x7f => key(KeyCode::Backspace, NONE),
            0 => control(b' '),
            byte @ 0x01..=0x1a => control(byte - 1 + b'a'),
            byte @ 0x1c..=0x1f => control(byte - 0x1c + b'4'),
            _ => {
                let start = &bytes[..bytes.len().min(4)];
                return match start.utf8_chunks().next()?.valid().chars().next() {
                    Some(character) => Some((character.len_utf8(), key(KeyCode::Char(character), NONE))),
                    None => Some((std::str::from_utf8(start).err()?.error_len()?, None)),
                };
            }
        };
        Some((1, event))
    }
}

fn key(code: KeyCode, modifiers: KeyModifiers) -> Option<Event> {
    Some(Event::Key(KeyEvent::new(code, modifiers)))
}

/// `bytes` start with `ESC [` or `ESC O`.
fn sequence(bytes: &[u8]) -> Option<Decoded> {
    match bytes[1..] {
        [b'[', b'['] | [b'[', b'M'] | [b'[', b'M', _] | [b'[', b'M', _, _] => return None,
        // The Linux console's F1 to F5.
        [b'[', b'[', letter, ..] => {
            return Some((4, (b'A'..=b'E').contains(&letter).then(|| KeyCode::F(letter - b'A' + 1)).map(pressed)));
        }
        // The mouse, from a terminal that has only the oldest way to tell of it.
        [b'[', b'M', button, column, row, ..] => {
            return Some((6, mouse([button, column, row].map(|it| it.saturating_sub(32).into()), false)));
        }
        _ => {}
    }
    let is_parameter = |byte: &u8| (b' '..=b'?').contains(byte) && *byte != b'$';
    let end = 2 + bytes[2..].iter().take(LONGEST_SEQUENCE).take_while(|byte| is_parameter(byte)).count();
    let last = *bytes.get(end)?;
    if !last.is_ascii_graphic() || is_parameter(&last) {
        return Some((end, None));
    }
    let parameters = std::str::from_utf8(&bytes[2..end]).unwrap_or_default();
    let numbers = parameters.trim_start_matches('<').split(';').map(|it| it.split(':').next()?.parse::<u32>().ok());
    let numbers: Vec<u32> = numbers.map_while(|number| number).collect();
    let event = match (last, &numbers[..]) {
        // The terminal's answer to some other program's question.
        _ if parameters.starts_with(['?', '>']) => None,
        (b'M' | b'm', &[button, column, row]) if parameters.starts_with('<') => {
            mouse([button, column, row], last == b'm')
        }
        (b'M', &[button, column, row]) => mouse([button.saturating_sub(32), column, row], false),
        (b'I', []) if bytes[1] == b'[' => Some(Event::FocusGained),
        (b'O', []) => Some(Event::FocusLost),
        _ => special_key(bytes[1], &numbers, last).and_then(|(code, modifiers)| key(code, modifiers)),
    };
    Some((end + 1, event))
}

fn pressed(code: KeyCode) -> Event {
    Event::Key(code.into())
}

fn special_key(opener: u8, numbers: &[u32], last: u8) -> Option<(KeyCode, KeyModifiers)> {
    let held = |number: Option<&u32>| modifiers(number.map_or(0, |number| number.saturating_sub(1)));
    let (shift, control) = (KeyModifiers::SHIFT, KeyModifiers::CONTROL);
    Some(match (last, numbers) {
        (b'~', &[27, mask, code]) | (b'u', &[code, mask, ..]) => (by_code_point(code)?, held(Some(&mask))),
        (b'u', &[code]) => (by_code_point(code)?, NONE),
        (b'~', &[number, ..]) => (by_number(number)?, held(numbers.get(1))),
        // These four are rxvt's.
        (b'$', &[number]) => (by_number(number)?, shift),
        (b'^', &[number]) => (by_number(number)?, control),
        (b'@', &[number]) => (by_number(number)?, shift | control),
        (b'a'..=b'd', []) => (by_letter(last.to_ascii_uppercase())?, if opener == b'[' { shift } else { control }),
        (b'Z', _) => (KeyCode::BackTab, shift),
        (b'M', []) => (KeyCode::Enter, NONE),
        (_, [] | [_] | [1, _]) => (by_letter(last)?, held(numbers.last())),
        _ => return None,
    })
}

fn modifiers(bits: u32) -> KeyModifiers {
    // The fourth is Meta, which is what some terminals call Alt.
    let all = [KeyModifiers::SHIFT, KeyModifiers::ALT, KeyModifiers::CONTROL, KeyModifiers::ALT];
    all.into_iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1).map(|(_, modifier)| modifier).collect()
}

fn by_letter(letter: u8) -> Option<KeyCode> {
    Some(match letter {
        b'A' => KeyCode::Up,
        b'B' => KeyCode::Down,
        b'C' => KeyCode::Right,
        b'D' => KeyCode::Left,
        b'F' => KeyCode::End,
        b'H' => KeyCode::Home,
        b'P'..=b'S' => KeyCode::F(letter - b'P' + 1),
        _ => return None,
    })
}

fn by_number(number: u32) -> Option<KeyCode> {
    const FUNCTION_KEYS: [u32; 20] = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];
    Some(match number {
        1 | 7 => KeyCode::Home,
        2 => KeyCode::Insert,
        3 => KeyCode::Delete,
        4 | 8 => KeyCode::End,
        5 => KeyCode::PageUp,
        6 => KeyCode::PageDown,
        _ => KeyCode::F(FUNCTION_KEYS.iter().position(|&it| it == number)? as u8 + 1),
    })
}

/// As kitty's protocol and xterm's `modifyOtherKeys` name keys.
fn by_code_point(code: u32) -> Option<KeyCode> {
    Some(match code {
        8 | 127 => KeyCode::Backspace,
        9 => KeyCode::Tab,
        13 => KeyCode::Enter,
        27 => KeyCode::Esc,
        57376..=57387 => KeyCode::F((code - 57376) as u8 + 13),
        0..32 | 0xE000..=0xF8FF => return None,
        _ => KeyCode::Char(char::from_u32(code)?),
    })
}

fn mouse([bits, column, row]: [u32; 3], is_release: bool) -> Option<Event> {
    let button = [MouseButton::Left, MouseButton::Middle, MouseButton::Right].get(bits as usize & 3).copied();
    let kind = match (bits & !0b11100, button) {
        (64, _) => MouseEventKind::ScrollUp,
        (65, _) => MouseEventKind::ScrollDown,
        (0..=3, _) if is_release || button.is_none() => MouseEventKind::Up(button.unwrap_or(MouseButton::Left)),
        (0..=2, Some(button)) => MouseEventKind::Down(button),
        (32..=34, Some(button)) => MouseEventKind::Drag(button),
        _ => return None,
    };
    let from_zero = |place: u32| u16::try_from(place.saturating_sub(1)).ok();
    let modifiers = modifiers(bits >> 2 & 7);
    Some(Event::Mouse(MouseEvent { kind, column: from_zero(column)?, row: from_zero(row)?, modifiers }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Key;

    fn read<'a>(habits: Habits, pieces: impl Iterator<Item = &'a [u8]>) -> String {
        let (mut decoder, mut events) = (Decoder::new(habits), Vec::new());
        for piece in pieces {
            decoder.feed(piece);
            events.extend(std::iter::from_fn(|| decoder.next_event()));
        }
        while !decoder.unfinished().is_empty() {
            events.extend(decoder.give_up_waiting());
        }
        let name = |event| match event {
            Event::Key(key) => Key::from(key).to_string(),
            Event::Mouse(it) => format!("{:?}@{},{}", it.kind, it.column, it.row),
            other => format!("{other:?}"),
        };
        events.into_iter().map(name).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn each_terminals_keys_are_understood_however_they_are_cut_up() {
        let cases: [(&[u8], &str); 13] = [
            ("aé漢\r\t\x7f\x08\x13\0\x1f".as_bytes(), "A É 漢 Enter Tab Backspace Backspace Ctrl+S Ctrl+Space Ctrl+/"),
            (b"\x1b\x1b[A\x1b\x1bOD\x1b[1;3B\x1b[1;9C\x1bb", "Alt+Up Alt+Left Alt+Down Alt+Right Alt+B"),
            (b"\x1b[1;2R\x1bO2R\x1bOR\x1b[13;2~\x1b[[C", "Shift+F3 Shift+F3 F3 Shift+F3 F3"),
            (b"\x1b[15~\x1b[19;2~\x1b[3;5~\x1b[Z\x1b[1~", "F5 Shift+F8 Ctrl+Delete Shift+Tab Home"),
            (b"\x1b[a\x1bOc\x1b[3^\x1b[7$", "Shift+Up Ctrl+Right Ctrl+Delete Shift+Home"),
            (b"\x1b[127;5u\x1b[27;5;127~\x1b\x7f", "Ctrl+Backspace Ctrl+Backspace Alt+Backspace"),
            (b"\x1b[<0;3;2M\x1b[<32;4;2M\x1b[<0;4;2m", "Down(Left)@2,1 Drag(Left)@3,1 Up(Left)@3,1"),
            (b"\x1b[M`!\"\x1b[I", "ScrollUp@0,1 FocusGained"),
            (b"\x1b\x1b[200~a\x1b[A\x13\x1b[201~b", "Esc Paste(\"a\\u{1b}[A\\u{13}\") B"),
            (b"\x1b\x1b[15~\x1b\x1b", "Esc F5 Esc Esc"),
            (b"\x1b[?1;2ca\x1b[12;40Rb\xffc\xe6d", "A B C D"),
            (b"\x1b[1;\x13", "Ctrl+S"),
            (b"\x1b\t\x1b[", "Alt+Tab Alt+["),
        ];
        for (bytes, wanted) in cases {
            for size in [1, 2, 3, 100] {
                assert_eq!(read(Habits::default(), bytes.chunks(size)), wanted);
            }
        }
        let console = Habits { erases_with_delete: true, escapes_shift_tab: true };
        assert_eq!(read(console, b"\x1b\t\x08\x7f".chunks(9)), "Shift+Tab Ctrl+Backspace Backspace");
    }

    #[test]
    fn noise_never_swallows_what_is_typed_after_it() {
        let mut random = fastrand::Rng::with_seed(5);
        let alphabet = b"\x1b\x1b[[O<;:019~uMm$\xff\xe6a";
        for _ in 0..5000 {
            let noise: Vec<u8> = (0..random.usize(..16)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            let keys = read(Habits::default(), [&noise[..], b"\r\r\r\x11"].into_iter());
            assert!(keys.ends_with("Ctrl+Q"), "{noise:?}");
        }
    }
}
