//! Translation phase 1: from a file as an editor saved it to bytes whose every line ends in `\n`.

/// Drops a byte-order mark, decodes UTF-16, mends line endings and replaces trigraphs if asked to.
pub fn normalize(mut bytes: Vec<u8>, trigraphs: bool) -> Result<Vec<u8>, &'static str> {
    match bytes[..] {
        [0xef, 0xbb, 0xbf, ..] => drop(bytes.drain(..3)),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err("the file is in UTF-32; save it as UTF-8"),
        [0xff, 0xfe, ..] => bytes = decode_utf16(&bytes[2..], u16::from_le_bytes)?,
        [0xfe, 0xff, ..] => bytes = decode_utf16(&bytes[2..], u16::from_be_bytes)?,
        [1..0x80, 0, 1..0x80, 0, ..] => bytes = decode_utf16(&bytes, u16::from_le_bytes)?,
        [0, 1..0x80, 0, 1..0x80, ..] => bytes = decode_utf16(&bytes, u16::from_be_bytes)?,
        _ => {}
    }
    if bytes.last().is_some_and(|&last| last != b'\n') {
        bytes.push(b'\n');
    }
    let mut from = 0;
    while let Some(found) = memchr::memchr(b'\r', &bytes[from..]) {
        from += found + 1;
        if bytes[from] != b'\n' {
            bytes[from - 1] = b'\n';
        }
    }
    Ok(if trigraphs && find_trigraph(&bytes).is_some() { replace_trigraphs(&bytes) } else { bytes })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Vec<u8>, &'static str> {
    let (pairs, rest) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    let text = text.ok().filter(|_| rest.is_empty());
    text.map(String::into_bytes).ok_or("the file is in UTF-16, and is malformed; save it as UTF-8")
}

/// The offset of the first trigraph (C17 5.2.1.1), and the character that it stands for.
pub fn find_trigraph(bytes: &[u8]) -> Option<(usize, u8)> {
    memchr::memchr_iter(b'?', bytes).find_map(|at| match bytes[at..] {
        [_, b'?', third, ..] => Some((at, b"#[\\]^{|}~"[b"=(/)'<!>-".iter().position(|&c| c == third)?])),
        _ => None,
    })
}

fn replace_trigraphs(mut rest: &[u8]) -> Vec<u8> {
    let mut replaced = Vec::with_capacity(rest.len());
    while let Some((at, character)) = find_trigraph(rest) {
        replaced.extend_from_slice(&rest[..at]);
        replaced.push(character);
        rest = &rest[at + 3..];
    }
    replaced.extend_from_slice(rest);
    replaced
}
