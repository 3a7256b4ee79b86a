//! Which member each of a struct's initial values is for.
//!
//! sjasmplus does not pair braces with structs. A `{` may stand wherever a struct starts, and its `}` wherever
//! the next one ends, so in `{1, 2}, 3` the braces may be those of the first member.

use super::structs::Member;
use crate::syntax::{Expr, List, NodeId, Tree};

#[derive(Clone, Copy, PartialEq)]
enum Piece {
    Value(NodeId),
    Comma,
    /// With the group, and how many pieces it has.
    Open(NodeId, usize),
    Close,
}

fn flatten(tree: &Tree, text: &[u8], values: List, pieces: &mut Vec<Piece>) {
    for (index, &node) in tree[values].iter().enumerate() {
        // The parser supplies the commas that are left out between two values.
        let is_written = |before: NodeId| {
            let between = text.get(tree[before].span.end as usize..tree[node].span.start as usize);
            between.is_none_or(|between| between.first() == Some(&b',') || between.contains(&b','))
                || [before, node].iter().any(|&each| matches!(tree[each].expr, Expr::Omitted))
        };
        if index > 0 && is_written(tree[values][index - 1]) {
            pieces.push(Piece::Comma);
        }
        match tree[node].expr {
            Expr::Omitted => {}
            Expr::Group(inner) => {
                let start = pieces.len();
                pieces.push(Piece::Close);
                flatten(tree, text, inner, pieces);
                pieces.push(Piece::Close);
                pieces[start] = Piece::Open(node, pieces.len() - start);
            }
            _ => pieces.push(Piece::Value(node)),
        }
    }
}

/// The usual case, which needs no pieces: a struct of numbers alone, and none left out before the last that is given.
fn match_in_order(tree: &Tree, members: &[Member], values: List) -> Option<Vec<(usize, NodeId)>> {
    let [Member::Open, Member::Room { length: 0, .. }, numbers @ .., Member::Close] = members else {
        return None;
    };
    let values = if let [only] = tree[values]
        && let Expr::Group(inner) = tree[only].expr
    {
        &tree[inner]
    } else {
        &tree[values]
    };
    let is_plain = |(member, &node): (&Member, &NodeId)| {
        matches!(member, Member::Value { .. }) && !matches!(tree[node].expr, Expr::Omitted | Expr::Group(_))
    };
    let fits = values.len() <= numbers.len() && numbers.iter().zip(values).all(is_plain);
    fits.then(|| (2..).zip(values.iter().copied()).collect())
}

/// The index of each member that is given a value, and the value. `None` if any is left over.
///
/// With `is_member`, the values of `text` are defaults in another struct. There a comma after an inner struct with no
/// braces stands for a value of its own.
pub fn match_values(
    tree: &Tree,
    text: &[u8],
    members: &[Member],
    values: List,
    is_member: bool,
) -> Option<Vec<(usize, NodeId)>> {
    if let Some(matched) = match_in_order(tree, members, values) {
        return Some(matched);
    }
    let (mut pieces, mut matched) =
        (Vec::with_capacity(2 * members.len()), Vec::with_capacity(members.len()));
    flatten(tree, text, values, &mut pieces);
    let (mut rest, mut wants_comma) = (&pieces[..], false);
    for (index, member) in members.iter().enumerate() {
        match member {
            Member::Room { length: 0, .. } => continue,
            Member::Close => {}
            _ if wants_comma => rest = rest.strip_prefix(&[Piece::Comma]).unwrap_or(rest),
            _ => {}
        }
        let (value, length) = match (member, rest.first()) {
            (Member::Value { .. }, Some(&Piece::Value(node))) => (Some(node), 1),
            (Member::Text(_), Some(&Piece::Open(node, length))) => (Some(node), length),
            (Member::Open, Some(Piece::Open(..))) | (Member::Close, Some(Piece::Close)) => (None, 1),
            _ => (None, 0),
        };
        matched.extend(value.map(|node| (index, node)));
        rest = &rest[length..];
        wants_comma = match member {
            Member::Open | Member::Room { .. } => false,
            Member::Close => length > 0 || !is_member,
            Member::Value { .. } | Member::Text(_) => true,
        };
    }
    rest.iter().all(|&piece| piece == Piece::Close).then_some(matched)
}
