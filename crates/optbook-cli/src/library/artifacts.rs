//! The compiled crates that make up the library.
//!
//! This command depends on them itself, so in a checkout Cargo has built them already and only
//! names them.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::Context;
use serde::Deserialize;

use super::toolchain::{Toolchain, cargo, run};
use crate::source;

/// The crates of this workspace, whose own dependencies a cell may name too.
const OURS: [&str; 2] = ["optbook_notebook", "optbook"];

/// One compiled crate.
pub struct Crate {
    pub name: String,
    /// Its `src/lib.rs`.
    pub root: PathBuf,
    /// Its code: an `.rlib`, or the shared library of a procedural macro.
    pub code: PathBuf,
    /// All that the compiler needs of it once its code is in the library.
    pub metadata: PathBuf,
    /// Whether it is ours, or a direct dependency of ours.
    pub is_direct: bool,
    pub is_macro: bool,
}

#[derive(Deserialize)]
struct Artifact {
    package_id: String,
    target: Target,
    filenames: Vec<PathBuf>,
}

#[derive(Deserialize)]
struct Target {
    name: String,
    kind: Vec<String>,
    src_path: PathBuf,
}

impl Target {
    fn is(&self, kind: &str) -> bool {
        self.kind.iter().any(|own| own == kind)
    }
}

#[derive(Deserialize)]
struct Metadata {
    resolve: Graph,
}

#[derive(Deserialize)]
struct Graph {
    nodes: Vec<Node>,
}

#[derive(Deserialize)]
struct Node {
    id: String,
    deps: Vec<Edge>,
}

#[derive(Deserialize)]
struct Edge {
    pkg: String,
    dep_kinds: Vec<EdgeKind>,
}

#[derive(Deserialize)]
struct EdgeKind {
    /// Nothing for an ordinary dependency.
    kind: Option<String>,
}

/// The notebook crate and all that it depends on, brought up to date.
pub fn crates(toolchain: &Toolchain) -> anyhow::Result<Vec<Crate>> {
    let mut build = cargo();
    build.args(["build", "--release", "--quiet", "--message-format=json-render-diagnostics"]);
    if source::is_bundled() {
        // The target folder lies outside the source, which an upgrade replaces.
        build.args(["--locked", "--package=optbook-notebook", "--target-dir=../build"]);
    }
    let messages = run(&mut build)?;
    let artifacts = messages.lines().filter_map(|line| serde_json::from_str::<Artifact>(line).ok());
    let artifacts: Vec<_> =
        artifacts.filter(|a| !a.target.is("custom-build") && !a.target.is("bin")).collect();

    let metadata = ["metadata", "--format-version=1", "--filter-platform", toolchain.host()];
    let metadata: Metadata = serde_json::from_str(&run(cargo().args(metadata))?)?;
    let edges: HashMap<&str, &Node> =
        metadata.resolve.nodes.iter().map(|n| (n.id.as_str(), n)).collect();
    let dependencies = |id: &str| {
        let all = edges.get(id).into_iter().flat_map(|node| &node.deps);
        all.filter(|edge| edge.dep_kinds.iter().any(|k| k.kind.is_none()))
            .map(|edge| edge.pkg.as_str())
    };
    let packages = |wanted: fn(&Target) -> bool| -> HashSet<&str> {
        artifacts.iter().filter(|a| wanted(&a.target)).map(|a| a.package_id.as_str()).collect()
    };
    let ours = packages(|target| OURS.contains(&target.name.as_str()));
    let macros = packages(|target| target.is("proc-macro"));
    let direct: HashSet<&str> =
        ours.iter().flat_map(|id| dependencies(id)).chain(ours.iter().copied()).collect();

    let (mut needed, mut pending) = (HashSet::new(), Vec::from_iter(ours));
    while let Some(id) = pending.pop() {
        if needed.insert(id) && !macros.contains(id) {
            pending.extend(dependencies(id));
        }
    }
    let artifacts =
        artifacts.iter().filter(|artifact| needed.contains(artifact.package_id.as_str()));
    artifacts
        .map(|artifact| describe(artifact, direct.contains(artifact.package_id.as_str())))
        .collect()
}

fn describe(artifact: &Artifact, is_direct: bool) -> anyhow::Result<Crate> {
    let has = |file: &Path, extension| file.extension().is_some_and(|own| own == extension);
    let file = |extension| artifact.filenames.iter().find(|file| has(file, extension)).cloned();
    // A workspace crate's `.rlib` is named by its copy outside `deps`, which any build may replace.
    let (code, metadata) = match file("rmeta") {
        Some(metadata) => (metadata.with_extension("rlib"), metadata),
        None => {
            let code = file("rlib").or_else(|| file(std::env::consts::DLL_EXTENSION));
            let code = code
                .with_context(|| format!("Cargo built no library for {}", artifact.target.name))?;
            (code.clone(), code)
        }
    };
    let (name, root) = (artifact.target.name.replace('-', "_"), artifact.target.src_path.clone());
    Ok(Crate { name, root, code, metadata, is_direct, is_macro: artifact.target.is("proc-macro") })
}
