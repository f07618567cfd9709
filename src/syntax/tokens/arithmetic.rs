//! Whole numbers, single letters and ASCII operators, whose tokens can be read off their bytes.

use std::ops::Range;

use super::{Lexicon, TokenKind};
use crate::error::{Result, Span};

/// Whether a text is all such, in matched round brackets, so that the grammar would have nothing to decide.
pub(super) fn is_plain(text: &str) -> bool {
    let bytes = text.as_bytes();
    let mut depth = 0usize;
    for (start, run) in (0..).step_by(RUN).zip(bytes.chunks(RUN)) {
        // No branch depends on a byte here, so the processor takes many at once.
        let pairs = run.iter().zip(&bytes[start + 1..]);
        if pairs.fold(false, |is_found, (&byte, &next)| is_found | is_doubtful(byte, next)) {
            return false;
        }
        if run.iter().fold(true, |is_flat, &byte| is_flat & is_flat_byte(byte)) {
            continue;
        }
        for (at, &byte) in (start..).zip(run).filter(|(_, byte)| !is_flat_byte(**byte)) {
            let is_dot = |at: usize| bytes.get(at) == Some(&b'.');
            match byte {
                b'(' => depth += 1,
                b')' if depth > 0 => depth -= 1,
                b'=' if depth == 0 => {}
                b'.' if is_dot(at.wrapping_sub(1)) != is_dot(at + 1) => {}
                _ => return false,
            }
        }
    }
    depth == 0
}

const RUN: usize = 64;

fn is_flat_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() | matches!(byte, b' ' | b'+' | b'-' | b'*' | b'/' | b'^' | b',')
}

/// Whether two bytes may begin a longer name, an exponent, a comment or a comparison.
fn is_doubtful(byte: u8, next: u8) -> bool {
    (byte.is_ascii_alphabetic() & next.is_ascii_alphanumeric())
        | (byte.is_ascii_digit() & matches!(next, b'e' | b'E'))
        | (matches!(byte, b'(' | b'/') & (next == b'*'))
        | (matches!(byte, b'/' | b'=') & (next == byte))
}

impl Lexicon<'_> {
    /// Takes apart what the grammar's `arithmetic` matched, or a whole text that is plain.
    pub(super) fn arithmetic(&mut self, stretch: Range<usize>) -> Result<()> {
        let bytes = &self.text.as_bytes()[..stretch.end];
        let mut start = stretch.start;
        while let Some(&byte) = bytes.get(start) {
            let (kind, length) = match byte {
                b' ' => (None, 1),
                b'0'..=b'9' => (
                    Some(TokenKind::Number),
                    bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count(),
                ),
                b'*' if bytes.get(start + 1) == Some(&b'*') => (Some(TokenKind::Caret), 2),
                b'*' => (Some(TokenKind::Times), 1),
                b'^' => (Some(TokenKind::Caret), 1),
                b'+' => (Some(TokenKind::Plus), 1),
                b'-' => (Some(TokenKind::Minus), 1),
                b'/' => (Some(TokenKind::Divide), 1),
                b',' => (Some(TokenKind::Comma), 1),
                b'=' => (Some(TokenKind::Equals), 1),
                b'.' => (Some(TokenKind::Dots), 2),
                b'\\' => (Some(TokenKind::Fraction), "\\frac".len()),
                b'{' | b'(' => {
                    self.open_group(Span::new(start, start + 1));
                    (None, 1)
                }
                b'}' | b')' => self.close_group(Span::new(start, start + 1)).map(|()| (None, 1))?,
                _ => (Some(self.letter(start)), 1),
            };
            if let Some(kind) = kind {
                self.push(kind, Span::new(start, start + length));
            }
            start += length;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_text_has_the_tokens_that_the_grammar_gives() {
        let pieces =
            ["1", "23", "t", "e", "f", "D", " ", " ", "+", "-", "*", "/", "^", "(", ")", ",", "=", "..", "."];
        let (mut random, mut checked) = (fastrand::Rng::with_seed(1), 0);
        while checked < 5000 {
            let text: String =
                (0..random.usize(1..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            if is_plain(&text) {
                let (mut quick, mut full) = (Lexicon::new(&text), Lexicon::new(&text));
                quick.arithmetic(0..text.len()).unwrap();
                full.read_by_grammar(0..text.len()).unwrap();
                let shown = |lexicon: &Lexicon| format!("{:?} {}", lexicon.tokens, lexicon.has_idioms);
                assert_eq!(shown(&quick), shown(&full), "{text}");
                checked += 1;
            }
        }
    }
}
