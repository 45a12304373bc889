//! From bytes to text, whichever editor saved them.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::limits;

#[derive(Clone, Debug)]
pub struct Decoded {
    /// Without a byte order mark, and with LF line ends.
    pub text: String,
    pub encoding: Encoding,
    /// The lines, from 1, that are not UTF-8 and were read as Windows-1252.
    pub legacy_lines: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    Binary,
    Utf32,
    BrokenUtf16,
    TooLarge,
    /// With its number, from 1.
    LongLine(usize),
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Binary => f.write_str("this is binary data, not plain text (it holds NUL bytes)"),
            Self::Utf32 => f.write_str("this text is in UTF-32; save it as UTF-8"),
            Self::BrokenUtf16 => f.write_str("this looks like UTF-16, but is damaged or binary"),
            Self::TooLarge => {
                write!(f, "the file is larger than the limit of {} MB", limits::FILE_SIZE >> 20)
            }
            Self::LongLine(line) => {
                let most = limits::FILE_LINE_LENGTH >> 20;
                write!(f, "line {line} is longer than the limit of {most} MB")
            }
        }
    }
}

impl std::error::Error for DecodeError {}

/// How many bytes at the start decide the encoding.
pub(crate) const SAMPLE: usize = 4096;

impl Encoding {
    /// The encoding, and the length of the byte order mark.
    pub(crate) fn detect(bytes: &[u8]) -> Result<(Self, usize), DecodeError> {
        match bytes {
            [0xff, 0xfe, 0, 0, ..]
            | [0, 0, 0xfe, 0xff, ..]
            | [1..=255, _, 0, 0, 1..=255, _, 0, 0, ..]
            | [0, 0, _, 1..=255, 0, 0, _, 1..=255, ..] => Err(DecodeError::Utf32),
            [0xef, 0xbb, 0xbf, ..] => Ok((Self::Utf8, 3)),
            [0xff, 0xfe, ..] => Ok((Self::Utf16Le, 2)),
            [0xfe, 0xff, ..] => Ok((Self::Utf16Be, 2)),
            _ => Ok((Self::guess(&bytes[..bytes.len().min(SAMPLE)]), 0)),
        }
    }

    /// UTF-16 in any script shows in its spaces and line ends, or else in being mostly ASCII.
    fn guess(sample: &[u8]) -> Self {
        let evidence = |encoding: Self| {
            let blanks = encoding.units(sample).filter(|unit| matches!(unit, 10 | 13 | 32)).count();
            let ascii = encoding.units(sample).filter(|unit| (1..128).contains(unit)).count();
            // Plain text with a stray NUL has spaces that are no units of their own.
            let spaces = sample.iter().filter(|&&byte| byte == b' ').count();
            let is_plain = sample.iter().all(|byte| matches!(byte, 0 | 9 | 10 | 13 | 32..));
            if is_plain && spaces > 2 * blanks && str::from_utf8(sample).is_ok() {
                return 0;
            }
            if blanks > 0 || ascii * 4 > sample.len() { ascii } else { 0 }
        };
        match (evidence(Self::Utf16Le), evidence(Self::Utf16Be)) {
            (0, 0) => Self::Utf8,
            (little, big) if little >= big => Self::Utf16Le,
            _ => Self::Utf16Be,
        }
    }

    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u16> {
        let read = if self == Self::Utf16Be { u16::from_be_bytes } else { u16::from_le_bytes };
        bytes.chunks_exact(2).map(move |pair| read([pair[0], pair[1]]))
    }

    pub(crate) fn line_feed(self) -> &'static [u8] {
        match self {
            Self::Utf8 => b"\n",
            Self::Utf16Le => b"\n\0",
            Self::Utf16Be => b"\0\n",
        }
    }

    /// The bytes of one code unit.
    pub(crate) fn width(self) -> usize {
        self.line_feed().len()
    }

    /// The offset of the first CR or LF, and whether it is a CR.
    pub(crate) fn line_end(self, bytes: &[u8]) -> Option<(usize, bool)> {
        let end = match self {
            Self::Utf8 => memchr::memchr2(b'\n', b'\r', bytes)?,
            _ => 2 * self.units(bytes).position(|unit| matches!(unit, 10 | 13))?,
        };
        Some((end, !bytes[end..].starts_with(self.line_feed())))
    }

    /// The length of some whole lines at the start. Most such blocks need no decoding.
    fn block_length(self, bytes: &[u8]) -> usize {
        const LEAST: usize = 16 << 10;
        let rest = bytes.get(LEAST..).filter(|_| self == Self::Utf8);
        rest.and_then(|rest| memchr::memchr(b'\n', rest)).map_or(bytes.len(), |at| LEAST + at + 1)
    }

    /// The lines from `start` on, without their ends. The last has no end, and may be empty.
    fn lines(self, bytes: &[u8], start: usize) -> impl Iterator<Item = Range<usize>> {
        let mut next = Some(start);
        std::iter::from_fn(move || {
            let start = next.take()?;
            let Some((length, cr)) = self.line_end(&bytes[start..]) else {
                return Some(start..bytes.len());
            };
            let after = start + length + self.width();
            let crlf = cr && bytes[after..].starts_with(self.line_feed());
            next = Some(if crlf { after + self.width() } else { after });
            Some(start..start + length)
        })
    }

    /// The text of one line, and whether it was read as Windows-1252.
    pub(crate) fn decode_line(self, line: &[u8]) -> Result<(Cow<'_, str>, bool), DecodeError> {
        let (text, legacy) = match self {
            Self::Utf8 => match str::from_utf8(line) {
                Ok(text) => (text.into(), false),
                Err(_) => (WINDOWS_1252.decode_without_bom_handling(line).0, true),
            },
            _ => {
                let utf16 = if self == Self::Utf16Le { UTF_16LE } else { UTF_16BE };
                let text = utf16.decode_without_bom_handling_and_without_replacement(line);
                (text.ok_or(DecodeError::BrokenUtf16)?, false)
            }
        };
        match memchr::memchr(0, text.as_bytes()) {
            Some(_) => Err(DecodeError::Binary),
            None => Ok((text, legacy)),
        }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

/// Decodes UTF-8 or UTF-16. A line that is neither is read as Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    if bytes.len() > limits::FILE_SIZE {
        return Err(DecodeError::TooLarge);
    }
    let (encoding, mark) = Encoding::detect(bytes)?;
    let text = String::with_capacity(bytes.len() + 64);
    let mut decoded = Decoded { text, encoding, legacy_lines: Vec::new() };
    let (mut rest, mut line) = (&bytes[mark..], 1);
    while !rest.is_empty() {
        let block = rest.split_off(..encoding.block_length(rest)).unwrap_or_default();
        let is_plain = encoding == Encoding::Utf8
            && block.len() <= limits::FILE_LINE_LENGTH
            && memchr::memchr2(b'\r', 0, block).is_none();
        if is_plain && let Ok(text) = str::from_utf8(block) {
            decoded.text.push_str(text);
            line += memchr::memchr_iter(b'\n', block).count();
            continue;
        }
        for (index, range) in encoding.lines(block, 0).enumerate() {
            if index > 0 {
                decoded.text.push('\n');
                line += 1;
            }
            if range.len() > limits::FILE_LINE_LENGTH {
                return Err(DecodeError::LongLine(line));
            }
            // Without a mark, UTF-16 was only a guess from NUL bytes.
            let (text, is_legacy) = encoding
                .decode_line(&block[range])
                .map_err(|error| if mark == 0 { DecodeError::Binary } else { error })?;
            decoded.text.push_str(&text);
            if is_legacy {
                decoded.legacy_lines.push(line);
            }
        }
    }
    Ok(decoded)
}

/// The bytes of a file, with new text for some ranges of its [decoded](decode) text. The ranges are
/// in order. All other bytes stay.
pub(crate) fn edited(
    bytes: &[u8],
    edits: &[(Range<usize>, String)],
) -> Result<Vec<u8>, DecodeError> {
    let (encoding, mark) = Encoding::detect(bytes)?;
    let mut wanted = edits.iter().flat_map(|(range, _)| [range.start, range.end]).peekable();
    let (mut offsets, mut start) = (Vec::new(), 0);
    for range in encoding.lines(bytes, mark) {
        let (line, is_legacy) = encoding.decode_line(&bytes[range.clone()])?;
        while let Some(at) = wanted.next_if(|&at| at <= start + line.len()) {
            let before = &line[..at - start];
            let length =
                if is_legacy { before.chars().count() } else { encoding.encode(before).len() };
            offsets.push(range.start + length);
        }
        start += line.len() + 1;
    }
    let (mut result, mut copied) = (Vec::with_capacity(bytes.len()), 0);
    for ((_, text), ends) in edits.iter().zip(offsets.chunks(2)) {
        result.extend_from_slice(&bytes[copied..ends[0]]);
        result.extend(encoding.encode(text));
        copied = ends[1];
    }
    result.extend_from_slice(&bytes[copied..]);
    Ok(result)
}
