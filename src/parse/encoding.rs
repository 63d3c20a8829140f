//! From the bytes of a file, as people save it, to text with `\n` for each line ending.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::InputError;

/// The largest input.
const MAX_BYTES: usize = 256 << 20;

/// Reads no more than it takes to see that an input is too large.
pub(crate) fn read(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String, InputError> {
    if bytes.len() > MAX_BYTES {
        return Err(InputError::new("the input is larger than the limit of 256 MB"));
    }
    // Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character.
    let zeros = |half: usize| bytes.iter().skip(half).step_by(2).filter(|&&b| b == 0).count();
    let guess = || match bytes.len() / 4 {
        quarter if zeros(1) > quarter => UTF_16LE,
        quarter if zeros(0) > quarter => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = text.replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n");
    let text = text.trim_end_matches('\u{1a}').replace('\u{feff}', "");
    match text.find(|c| c == '\0' || damaged && c == char::REPLACEMENT_CHARACTER) {
        Some(offset) => {
            Err(InputError::at(&text, offset, "this is not text in UTF-8, UTF-16 or Windows-1252"))
        }
        None => Ok(text),
    }
}
