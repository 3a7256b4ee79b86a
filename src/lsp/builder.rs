//! The thread that builds: it decides what to build, and between builds it watches the disk.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use super::ReadArguments;
use super::analysis::{Analysis, Plan};
use super::discover::Sources;
use super::documents::{Document, Documents};
use super::overlay::{Inputs, Overlay};
use super::server::Event;
use super::uri::FileKey;
use crate::diagnostic::Diagnostic;
use crate::options::Editor;
use crate::project;
use crate::source::{Files, SourceMap, Span, decode};

const POLL: Duration = Duration::from_millis(400);
/// Walking the folders costs more than looking at the files that were read.
const POLLS_PER_WALK: u32 = 5;

pub struct Job {
    pub number: u64,
    pub documents: Documents,
    pub folders: Vec<PathBuf>,
    pub editor: Arc<Editor>,
}

/// A `nexasm.toml`, which is the only file of `text`.
pub struct ProjectFile {
    pub text: SourceMap,
    pub mistakes: Vec<Diagnostic>,
}

#[derive(Default)]
pub struct Built {
    pub number: u64,
    pub analyses: Vec<Arc<Analysis>>,
    pub project_files: Vec<ProjectFile>,
}

struct Builder {
    read_arguments: ReadArguments,
    analyses: Vec<Arc<Analysis>>,
    project_inputs: Inputs,
    sources: Sources,
}

pub fn keep_building(jobs: Receiver<Job>, events: Sender<Event>, read_arguments: ReadArguments) {
    let mut builder = Builder {
        read_arguments,
        analyses: Vec::new(),
        project_inputs: Inputs::default(),
        sources: Sources::default(),
    };
    let (mut documents, mut polls) = (Documents::default(), 0u32);
    loop {
        match jobs.recv_timeout(POLL) {
            Ok(job) => {
                let job = jobs.try_iter().last().unwrap_or(job);
                let built = catch_unwind(AssertUnwindSafe(|| builder.build(&job))).unwrap_or_default();
                if !job.editor.is_overtaken() {
                    let _ = events.send(Event::Built(Built { number: job.number, ..built }));
                }
                // So that the next request does not have to, and the next edit does not wait.
                let (analyses, editor) = (builder.analyses.clone(), job.editor);
                let _ = std::thread::Builder::new().spawn(move || {
                    analyses
                        .iter()
                        .take_while(|_| !editor.is_overtaken())
                        .for_each(|analysis| _ = analysis.index())
                });
                documents = job.documents;
            }
            Err(RecvTimeoutError::Timeout) => {
                polls = polls.wrapping_add(1);
                let holds = builder.project_inputs.hold(&documents)
                    && builder.analyses.iter().all(|each| each.inputs.hold(&documents));
                if !holds
                    || polls % POLLS_PER_WALK == 0 && builder.sources.refresh(builder.sources.folders.clone())
                {
                    let _ = events.send(Event::DiskChanged);
                }
            }
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

fn is_source(document: &Document) -> bool {
    let is_other = |ending| document.path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
    document.path.is_absolute() && !["toml", "lua", "lst", "sld"].into_iter().any(is_other)
}

impl Builder {
    fn build(&mut self, job: &Job) -> Built {
        let (mut built, overlay) = (Built::default(), Overlay::new(Path::new(""), &job.documents));
        let starts = job.documents.iter().filter_map(|(_, document)| document.path.parent());
        let nearest = |start: &Path| {
            start
                .ancestors()
                .filter(|folder| folder.is_absolute())
                .map(|folder| folder.join(project::FILE_NAME))
                .find(|path| overlay.read(path).is_ok())
        };
        let starts: BTreeSet<&Path> = starts.chain(job.folders.iter().map(PathBuf::as_path)).collect();
        for path in starts.into_iter().filter_map(nearest).collect::<BTreeSet<_>>() {
            self.build_project(path, &overlay, job, &mut built);
        }
        self.project_inputs = overlay.into_inputs();
        self.build_the_rest(job, &mut built);
        if !job.editor.is_overtaken() {
            self.analyses = built.analyses.clone();
        }
        built
    }

    fn build_project(&self, path: PathBuf, overlay: &Overlay, job: &Job, built: &mut Built) {
        let (folder, mut text) = (path.parent().unwrap_or(&path).to_owned(), SourceMap::default());
        let decoded = decode(overlay.read(&path).unwrap_or_default());
        let unreadable = decoded
            .as_ref()
            .err()
            .map(|reason| Box::new(Diagnostic::error(reason.to_string()).at(Span::default())));
        let Ok(decoded) = decoded.or_else(|_| decode(Vec::new())) else { return };
        let (entries, mut mistakes) = match unreadable.map_or_else(|| project::read(&decoded.bytes), Err) {
            Ok(entries) => (entries, Vec::new()),
            Err(mistake) => (Vec::new(), vec![*mistake]),
        };
        text.add(path, decoded, false);
        for entry in entries {
            match self
                .analyse(Plan { folder: folder.clone(), args: entry.args.clone(), is_guessed: false }, job)
            {
                // With no source read, the fault is the command line's.
                Ok(analysis) => {
                    let errors = analysis.report.shown.iter().filter(|_| analysis.origins.is_empty());
                    mistakes.extend(errors.map(|error| entry.error(error.message.clone())));
                    built.analyses.push(analysis);
                }
                Err(message) => mistakes.push(entry.error(message)),
            }
        }
        built.project_files.push(ProjectFile { text, mistakes });
    }

    /// For the open files that no `nexasm.toml` reaches.
    fn build_the_rest(&mut self, job: &Job, built: &mut Built) {
        let is_reached =
            |key: &FileKey, built: &Built| built.analyses.iter().any(|analysis| analysis.inputs.has(key));
        let rest: Vec<_> = job
            .documents
            .iter()
            .filter(|(key, document)| is_source(document) && !is_reached(key, built))
            .collect();
        let workspace = |document: &Document| {
            let around = job.folders.iter().find(|folder| document.path.starts_with(folder));
            around.cloned().unwrap_or_else(|| document.path.parent().unwrap_or(&document.path).into())
        };
        let folders: BTreeSet<PathBuf> = rest.iter().map(|(_, document)| workspace(document)).collect();
        if !folders.iter().eq(&self.sources.folders) {
            self.sources.refresh(folders.into_iter().collect());
        }
        if rest.is_empty() {
            return;
        }
        let graph = self.sources.graph(&job.documents);
        for (key, document) in rest {
            // A build may end, or fail, before it comes to a file.
            let is_built = |root: &Path| is_reached(&FileKey::of(root), built);
            if !is_reached(key, built)
                && let Some((_, plan)) =
                    graph.plan_for(&document.path, &workspace(document)).filter(|(root, _)| !is_built(root))
            {
                built.analyses.extend(self.analyse(plan, job).ok());
            }
        }
    }

    fn analyse(&self, plan: Plan, job: &Job) -> Result<Arc<Analysis>, String> {
        let earlier = self.analyses.iter().find(|analysis| analysis.plan == plan);
        if let Some(same) = earlier.filter(|earlier| earlier.inputs.hold(&job.documents)) {
            return Ok(same.clone());
        }
        let mut options = (self.read_arguments)(&plan.args)?;
        if let Some(earlier) = earlier {
            options.cache = earlier.options.cache.clone();
        }
        Ok(Arc::new(Analysis::new(plan, options, &job.documents, job.editor.clone())))
    }
}
