//! `nexasm/builds`: the command lines in use, with which an editor can run each build's tests.

use serde_json::{Value, json};

use super::World;

pub(super) fn answer(world: &World) -> Value {
    let builds = world.analyses.iter().map(|analysis| {
        let name = analysis.options.sources.first().map(|source| source.to_string_lossy());
        json!({"name": name, "folder": analysis.plan.folder.to_string_lossy(), "args": analysis.plan.args})
    });
    builds.collect()
}
