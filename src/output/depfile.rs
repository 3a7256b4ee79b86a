//! `--depfile`: the rules that tell make which files a build read.

use std::path::{Path, PathBuf};

use indexmap::IndexSet;

/// One rule that makes `targets` depend on `prerequisites`, then an empty rule for each of those, so that
/// make rebuilds instead of stopping when one has been deleted.
pub fn render(targets: &[PathBuf], prerequisites: &[PathBuf]) -> Vec<u8> {
    let prerequisites: IndexSet<_> = prerequisites.iter().collect();
    let targets: Vec<_> = targets.iter().map(|target| escape(target, Side::Target)).collect();
    let mut text = targets.join(&b' ');
    text.push(b':');
    for prerequisite in &prerequisites {
        text.extend(b" \\\n  ");
        text.extend(escape(prerequisite, Side::Prerequisite));
    }
    text.push(b'\n');
    for prerequisite in &prerequisites {
        text.push(b'\n');
        text.extend(escape(prerequisite, Side::Target));
        text.extend(b":\n");
    }
    text
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Target,
    Prerequisite,
}

fn escape(path: &Path, side: Side) -> Vec<u8> {
    let name = path.as_os_str().as_encoded_bytes();
    if cfg!(windows) {
        let name = name.strip_prefix(br"\\?\").filter(|rest| rest.get(1) == Some(&b':')).unwrap_or(name);
        let name: Vec<_> = name.iter().map(|&byte| if byte == b'\\' { b'/' } else { byte }).collect();
        // Make knows a drive's colon from a rule's.
        let (drive, rest) = name.split_at(if name.get(1) == Some(&b':') { 2 } else { 0 });
        return [drive, &quote_for_rule(&as_pattern(rest), side)].concat();
    }
    quote_for_rule(&as_pattern(name), side)
}

/// Make reads a name that has a wildcard as a pattern. That is a hazard for names with one, and the only way
/// to name a file with a character for which make has no escape: `?` stands in for it.
fn as_pattern(name: &[u8]) -> Vec<u8> {
    let has_no_escape = |at: usize| match name[at] {
        b';' | b'=' | b'|' => true,
        // A home folder; an archive member, a grouped target, a continued line or trimmed space.
        b'~' => name[..at].iter().all(|byte| b"./".contains(byte)),
        b')' | b'&' | b'\\' | b' ' => at + 1 == name.len(),
        byte => byte.is_ascii_control(),
    };
    if !(0..name.len()).any(|at| has_no_escape(at) || b"*?[".contains(&name[at])) {
        return name.to_vec();
    }
    let mut pattern = Vec::new();
    for (at, &byte) in name.iter().enumerate() {
        match byte {
            _ if has_no_escape(at) => pattern.push(b'?'),
            b'*' | b'?' | b'[' | b'\\' => pattern.extend([b'\\', byte]),
            _ => pattern.push(byte),
        }
    }
    pattern
}

fn quote_for_rule(name: &[u8], side: Side) -> Vec<u8> {
    let mut text = Vec::new();
    let mut backslashes = 0;
    for &byte in name {
        if b" #:".contains(&byte) || (byte == b'%' && side == Side::Target) {
            // Backslashes are special only before such a character, where they are doubled.
            text.resize(text.len() + backslashes + 1, b'\\');
        } else if byte == b'$' {
            text.push(b'$');
        }
        backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
        text.push(byte);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spellings(name: &str) -> [String; 2] {
        [Side::Prerequisite, Side::Target].map(|side| String::from_utf8(escape(name.as_ref(), side)).unwrap())
    }

    #[test]
    fn each_prerequisite_is_listed_once_and_has_an_empty_rule() {
        let paths = |names: &[&str]| names.iter().map(PathBuf::from).collect::<Vec<_>>();
        let text = render(&paths(&["a.nex", "a.sld"]), &paths(&["a.asm", "gfx/é.png", "a.asm"]));
        let expected = "a.nex a.sld: \\\n  a.asm \\\n  gfx/é.png\n\na.asm:\n\ngfx/é.png:\n";
        assert_eq!(String::from_utf8(text).unwrap(), expected);
    }

    #[test]
    fn escapes_what_make_would_read_as_syntax() {
        assert_eq!(spellings("my #1 $(x) a:b.asm"), [r"my\ \#1\ $$(x)\ a\:b.asm"; 2]);
        assert_eq!(spellings("100%.asm"), ["100%.asm", r"100\%.asm"]);
        assert_eq!(spellings("font[2]*.bin"), [r"font\[2]\*.bin"; 2]);
    }

    #[test]
    fn a_wildcard_stands_in_for_what_has_no_escape() {
        assert_eq!(spellings("~a=b;c|d\ne~&"), ["?a?b?c?d?e~?"; 2]);
    }

    #[cfg(not(windows))]
    #[test]
    fn backslashes_are_doubled_only_where_make_halves_them() {
        assert_eq!(spellings(r"a\b\ c"), [r"a\b\\\ c"; 2]);
        assert_eq!(spellings(r"a\b\"), [r"a\\b?"; 2]);
    }

    #[cfg(windows)]
    #[test]
    fn windows_paths_keep_their_drive_and_get_forward_slashes() {
        assert_eq!(spellings(r"\\?\C:\my game\a.asm"), [r"C:/my\ game/a.asm"; 2]);
    }
}
