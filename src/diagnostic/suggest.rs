//! "Did you mean …?"

/// Longer names are not typed by hand, and comparing them takes the square of their length.
const LONGEST: usize = 128;

/// How many bytes of `name` are not among `letters`, which counts bytes by their low bits. Each needs an edit,
/// and this is far quicker to find than the edits.
fn unmatched(mut letters: [u8; 32], name: &[u8]) -> usize {
    let is_missing = |&&byte: &&u8| {
        let left = &mut letters[usize::from(byte & 31)];
        std::mem::replace(left, left.saturating_sub(1)) == 0
    };
    name.iter().filter(is_missing).count()
}

/// The candidate that `wanted` is most likely a misspelling of.
pub fn nearest<'a>(wanted: &[u8], candidates: impl IntoIterator<Item = &'a [u8]>) -> Option<String> {
    let lower = String::from_utf8_lossy(wanted).to_lowercase();
    let allowed = (wanted.len() / 3).clamp(1, 3);
    let mut letters = [0; 32];
    wanted.iter().take(LONGEST).for_each(|&byte| letters[usize::from(byte & 31)] += 1);
    let plausible = |candidate: &&[u8]| {
        wanted.len() <= LONGEST
            && *candidate != wanted
            && candidate.len().abs_diff(wanted.len()) <= allowed
            && unmatched(letters, candidate) <= allowed
    };
    let scored = candidates.into_iter().filter(plausible).filter_map(|candidate| {
        let candidate = str::from_utf8(candidate).ok()?;
        let distance = strsim::osa_distance(&lower, &candidate.to_lowercase());
        (distance <= allowed && distance < wanted.len()).then_some((distance, candidate))
    });
    // A letter too many is likelier than a wrong one: `lod` is `ld`, not `ldd`.
    scored
        .min_by_key(|&(distance, candidate)| {
            (distance, unmatched(letters, candidate.as_bytes()), candidate.len().abs_diff(wanted.len()))
        })
        .map(|(_, candidate)| candidate.into())
}
