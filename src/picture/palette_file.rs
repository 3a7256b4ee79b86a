//! Files that hold only a palette: the Next's own, GIMP's, Paint Shop Pro's (JASC) and Adobe's.

use super::decode::ending;
use super::{Colour, Palette, PictureError, raw};

/// The palette, and how many entries the file gives.
pub(super) fn load(file: &[u8], name: &str) -> Result<(Palette, usize), PictureError> {
    let text = file.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(file);
    let bytes = raw::without_header(file);
    let colours = match (ending(name).as_str(), bytes.len()) {
        _ if text.starts_with(b"GIMP Palette") => gimp(&String::from_utf8_lossy(text))?,
        _ if text.starts_with(b"JASC-PAL") => jasc(&String::from_utf8_lossy(text))?,
        _ if file.starts_with(b"RIFF") && file.get(8..12) == Some(b"PAL ") => {
            return Err(PictureError::Unsuitable(
                "nexasm does not read Microsoft's RIFF palettes; save it as a GIMP or JASC palette".into(),
            ));
        }
        ("act", 768 | 772) => adobe(bytes)?,
        // 256 bytes are a byte for each entry, unless each second byte is as that of a 9-bit entry.
        ("nxp", 256) if bytes.chunks(2).all(|entry| entry[1] & 0x7E == 0) => {
            return Ok((Palette::from_bytes(bytes), 128));
        }
        (_, 256 | 512 | 513) => return Ok((raw::load_palette(file, name)?, 256)),
        // An `.npl` file may end with the index that is transparent.
        (kind @ ("nxp" | "npl"), size @ 2..512) if size % 2 == 0 || kind == "npl" => {
            return Ok((Palette::from_bytes(&bytes[..size & !1]), size / 2));
        }
        ("act", size) => {
            return Err(PictureError::damaged("ACT", format!("it has {size} bytes, not 768 or 772")));
        }
        ("gpl", _) => return Err(PictureError::damaged("GPL", "it does not start with `GIMP Palette`")),
        _ => return Ok((raw::load_palette(file, name)?, 256)),
    };
    match colours.len() {
        length @ 1..=256 => Ok((Palette::from_colours(colours), length)),
        length => {
            Err(PictureError::Unsuitable(format!("it has {length} colours, but a palette has 1 to 256")))
        }
    }
}

/// Whatever follows the three numbers is a name or an opacity.
fn colour(format: &'static str, (index, line): (usize, &str)) -> Result<Colour, PictureError> {
    let mut parts = line.split_whitespace().map(|part| part.parse().ok());
    match [(); 3].map(|()| parts.next().flatten()) {
        [Some(red), Some(green), Some(blue)] => Ok(Colour::from_rgb([red, green, blue])),
        _ => Err(PictureError::damaged(
            format,
            format!("line {} is not three numbers from 0 to 255", index + 1),
        )),
    }
}

fn gimp(text: &str) -> Result<Vec<Colour>, PictureError> {
    let is_colour = |(_, line): &(usize, &str)| {
        !line.is_empty()
            && !["#", "Name:", "Columns:", "Channels:"].iter().any(|start| line.starts_with(start))
    };
    text.lines()
        .map(str::trim)
        .enumerate()
        .skip(1)
        .filter(is_colour)
        .map(|line| colour("GPL", line))
        .collect()
}

fn jasc(text: &str) -> Result<Vec<Colour>, PictureError> {
    let mut lines = text.lines().map(str::trim).enumerate().skip(2);
    let stated: Option<usize> = lines.next().and_then(|(_, line)| line.parse().ok());
    let stated = stated.ok_or(PictureError::damaged("JASC", "line 3 is not the number of colours"))?;
    let lines = lines.filter(|(_, line)| !line.is_empty()).take(stated);
    let colours = lines.map(|line| colour("JASC", line)).collect::<Result<Vec<_>, _>>()?;
    if colours.len() < stated {
        return Err(PictureError::damaged(
            "JASC",
            format!("it has {} of its {stated} colours", colours.len()),
        ));
    }
    Ok(colours)
}

fn adobe(bytes: &[u8]) -> Result<Vec<Colour>, PictureError> {
    let length = match bytes[768..] {
        [0, 0, ..] | [0xFF, 0xFF, ..] | [] | [_] => 256,
        [high, low, ..] => usize::from(u16::from_be_bytes([high, low])),
    };
    let colours = bytes[..768].as_chunks().0.get(..length);
    let colours =
        colours.ok_or_else(|| PictureError::damaged("ACT", format!("it claims {length} colours")))?;
    Ok(colours.iter().copied().map(Colour::from_rgb).collect())
}
