//! Where the bytes at each place have been seen before.

/// Each chain links the places that start with the same so many bytes.
pub const LENGTHS: [usize; 13] = [2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 512, 2048];

const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// For each of `LENGTHS` and each place, the distance to the last place with the same hash, or `u16::MAX` if
/// that is too far. Different bytes may share a hash.
pub fn link(data: &[u8]) -> Vec<Vec<u16>> {
    let mut prefix_hashes = vec![0u64; data.len() + 1];
    for (at, &byte) in data.iter().enumerate() {
        prefix_hashes[at + 1] = prefix_hashes[at].wrapping_add(u64::from(byte) + 1).wrapping_mul(MULTIPLIER);
    }
    let hash_bits = (data.len().max(1).ilog2() + 3).min(18);
    let chain = |&length: &usize| {
        let shift = MULTIPLIER.wrapping_pow(length as u32);
        let mut last_ends = vec![0u32; 1 << hash_bits];
        let mut links = vec![u16::MAX; data.len()];
        for end in length..=data.len() {
            let hash = prefix_hashes[end].wrapping_sub(prefix_hashes[end - length].wrapping_mul(shift));
            let last_end = &mut last_ends[(hash >> (64 - hash_bits)) as usize];
            if *last_end != 0 {
                links[end - length] = u16::try_from(end - *last_end as usize).unwrap_or(u16::MAX);
            }
            *last_end = end as u32;
        }
        links
    };
    LENGTHS.iter().map(chain).collect()
}

/// Two chains in the same form, of the first and of the last pairs of bytes in runs of the same byte. Lining up
/// the edges of two runs lets the odd bytes beside them share one block of literals, whatever their values.
pub fn link_run_edges(data: &[u8]) -> [Vec<u16>; 2] {
    const MIN_RUN: usize = 8;
    let mut chains = [vec![u16::MAX; data.len()], vec![u16::MAX; data.len()]];
    let mut last_edges: [Option<[usize; 2]>; 256] = [None; 256];
    let mut end = 0;
    for run in data.chunk_by(u8::eq) {
        end += run.len();
        if run.len() < MIN_RUN {
            continue;
        }
        let edges = [end - run.len(), end - 2];
        if let Some(last) = last_edges[usize::from(run[0])].replace(edges) {
            for side in 0..2 {
                chains[side][edges[side]] = u16::try_from(edges[side] - last[side]).unwrap_or(u16::MAX);
            }
        }
    }
    chains
}
