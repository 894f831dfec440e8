//! Reading text however it was saved: UTF-8, -16 or -32, a legacy code page, and any line ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result};
use crate::limits;

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let cause = error.to_string();
    Diagnostic::new(format!("cannot read {}: {}", path.display(), cause.split(" (os error").next().unwrap_or_default()))
        .of_kind(DiagnosticKind::Unreadable)
}

/// All of a circuit file.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let too_large = || {
        Diagnostic::new(format!("{} is larger than 1 GiB, the limit for a circuit file", path.display()))
            .of_kind(DiagnosticKind::PastLimit)
    };
    let file = File::open(path).map_err(|error| unreadable(path, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if size > limits::FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, &error))?;
    if bytes.len() as u64 > limits::FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// Fails unless `path` can be opened and read.
pub(crate) fn require_file(path: &Path) -> Result<()> {
    std::fs::File::open(path)
        .and_then(|mut file| file.read(&mut [0]))
        .map(drop)
        .map_err(|error| unreadable(path, &error))
}

/// An encoding with more than one byte for an ASCII character.
enum Wide {
    Utf16(&'static Encoding),
    /// With the function that puts a character's bytes in order.
    Utf32(fn([u8; 4]) -> u32),
}

/// Goes by a byte-order mark, or by where the zeros are.
fn wide_encoding(start: &[u8]) -> Option<Wide> {
    match start {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => Some(Wide::Utf32(u32::from_le_bytes)),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => Some(Wide::Utf32(u32::from_be_bytes)),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => Some(Wide::Utf16(UTF_16LE)),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => Some(Wide::Utf16(UTF_16BE)),
        _ => None,
    }
}

/// `reader` with UTF-16 and UTF-32 turned into UTF-8. Single-byte text passes as it is.
pub(crate) fn narrowed<'a>(mut reader: impl BufRead + 'a) -> io::Result<Box<dyn BufRead + 'a>> {
    Ok(match wide_encoding(reader.fill_buf()?) {
        None => Box::new(reader),
        Some(Wide::Utf16(encoding)) => {
            Box::new(BufReader::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(reader)))
        }
        Some(Wide::Utf32(code)) => {
            let mut bytes = Vec::new();
            reader.take(limits::FILE_BYTES).read_to_end(&mut bytes)?;
            let (units, _) = bytes.as_chunks();
            let chars = units.iter().map(|&unit| char::from_u32(code(unit)).unwrap_or('\u{fffd}'));
            Box::new(Cursor::new(chars.collect::<String>()))
        }
    })
}

/// UTF-8 where it is valid, else Windows-1252. Every code page agrees on the ASCII that carries the meaning.
pub(crate) fn from_narrow(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// Text with `\n` line ends, plain spaces, and no byte-order or end-of-file marks.
pub(crate) fn decode(mut bytes: Vec<u8>) -> String {
    if wide_encoding(&bytes).is_some() {
        let mut narrow = Vec::new();
        // Reading from memory cannot fail.
        _ = narrowed(&bytes[..]).and_then(|mut reader| reader.read_to_end(&mut narrow));
        bytes = narrow;
    }
    let mut text = String::from_utf8(bytes).unwrap_or_else(|error| {
        let bytes = error.as_bytes();
        from_narrow(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)).into_owned()
    });
    if !text.is_ascii() {
        text = text.replace(['\u{feff}', '\u{200b}'], "").replace(['\u{a0}', '\u{202f}', '\u{3000}'], " ");
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    text
}

pub(crate) fn read(path: &Path) -> Result<String> {
    read_bytes(path).map(decode)
}

/// Reads up to the next `\n`, `\r` or `\r\n` into `line`, and says whether there was a line.
pub(crate) fn read_line(reader: &mut dyn BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    const LONGEST: usize = 64 << 20;
    line.clear();
    loop {
        let buffer = reader.fill_buf()?;
        let Some(end) = memchr::memchr2(b'\n', b'\r', buffer) else {
            let length = buffer.len();
            line.extend_from_slice(buffer);
            reader.consume(length);
            match length {
                0 => return Ok(!line.is_empty()),
                _ if line.len() > LONGEST => return Err(io::Error::other("it has a line longer than 64 MiB")),
                _ => continue,
            }
        };
        let carriage_return = buffer[end] == b'\r';
        line.extend_from_slice(&buffer[..end]);
        reader.consume(end + 1);
        if carriage_return && reader.fill_buf()?.first() == Some(&b'\n') {
            reader.consume(1);
        }
        return Ok(true);
    }
}

/// A file's extension, in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
