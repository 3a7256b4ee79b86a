//! The conversation with the editor.

use std::collections::{BTreeSet, VecDeque};
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};

use super::builder::{Built, Job, keep_building};
use super::requests::{self, Refusal, World};
use super::{ReadArguments, diagnostics, uri};
use crate::options::Editor;

/// How long after it began requests wait for a build, before the last one has to do.
const PATIENCE: Duration = Duration::from_millis(500);
/// The same when nothing else will do: for a rename, and in a file that no build has reached yet.
const LONG_PATIENCE: Duration = Duration::from_secs(5);

pub enum Event {
    Message(Message),
    Built(Built),
    DiskChanged,
    InputEnded,
}

struct Server {
    world: World,
    folders: Vec<PathBuf>,
    jobs: mpsc::Sender<Job>,
    /// Of the newest job.
    job_number: u64,
    editor: Arc<Editor>,
    /// When the last build ceased to be current.
    stale_since: Instant,
    waiting: VecDeque<Request>,
    published: diagnostics::ByFile,
    /// The URIs whose diagnostics are due even if they are the same.
    edited: BTreeSet<String>,
    /// The editor's, once it has said them.
    capabilities: Option<Value>,
    requests_sent: i32,
    is_shut_down: bool,
}

/// Talks over standard input and output until the editor leaves. Returns whether it did so in good order.
pub fn serve(read_arguments: ReadArguments) -> io::Result<bool> {
    let ((events, inbox), (jobs, job_queue)) = (mpsc::channel(), mpsc::channel());
    let from_builder = events.clone();
    thread::Builder::new().spawn(move || keep_building(job_queue, from_builder, read_arguments))?;
    thread::Builder::new().spawn(move || listen(&events))?;
    let mut server = Server {
        world: World { is_current: true, shows_hints: true, ..World::default() },
        folders: Vec::new(),
        jobs,
        job_number: 0,
        editor: Arc::default(),
        stale_since: Instant::now(),
        waiting: VecDeque::new(),
        published: Default::default(),
        edited: BTreeSet::new(),
        capabilities: None,
        requests_sent: 0,
        is_shut_down: false,
    };
    loop {
        let wait = server.waiting.iter().map(|request| server.time_left(request)).min();
        match wait.map_or_else(|| inbox.recv().ok(), |wait| inbox.recv_timeout(wait).ok()) {
            Some(Event::InputEnded) => return Ok(server.is_shut_down),
            Some(Event::Message(Message::Notification(note))) if note.method == "exit" => {
                return Ok(server.is_shut_down);
            }
            Some(Event::Message(Message::Notification(note))) => _ = server.take_note(&note),
            Some(Event::Message(Message::Request(request))) => server.take_request(request),
            Some(Event::Built(built)) if built.number == server.job_number => server.take_build(built),
            Some(Event::DiskChanged) if server.world.is_current => server.rebuild(),
            _ => {}
        }
        server.answer_waiting();
    }
}

fn listen(events: &mpsc::Sender<Event>) {
    let mut input = io::stdin().lock();
    loop {
        match Message::read(&mut input) {
            Ok(Some(message)) => _ = events.send(Event::Message(message)),
            Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                _ = writeln!(io::stderr(), "error: {error}")
            }
            _ => return drop(events.send(Event::InputEnded)),
        }
    }
}

/// If the editor has gone, the end of the input will tell.
fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

fn respond(id: RequestId, answer: Result<Value, Refusal>) {
    send(match answer {
        Ok(result) => Response { id, response_result: Ok(result) },
        Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
    });
}

fn folder_paths(folders: &Value) -> impl Iterator<Item = PathBuf> {
    folders.as_array().into_iter().flatten().filter_map(|folder| uri::to_path(folder["uri"].as_str()?))
}

impl Server {
    fn take_request(&mut self, request: Request) {
        let refusal = |code, message: &str| Err(Refusal(code, message.into()));
        let answer = match (request.method.as_str(), &self.capabilities) {
            ("initialize", None) => Ok(self.initialize(&request.params)),
            (_, None) => refusal(ErrorCode::ServerNotInitialized, "`initialize` has to come first"),
            ("initialize", _) => refusal(ErrorCode::InvalidRequest, "the server is already initialised"),
            _ if self.is_shut_down => refusal(ErrorCode::InvalidRequest, "the server is shut down"),
            ("shutdown", _) => {
                self.is_shut_down = true;
                self.answer_waiting();
                Ok(Value::Null)
            }
            (method, _) => {
                // Edits for a text that is no longer on the disk would do harm.
                if method == requests::RENAME
                    && !self.world.analyses.iter().all(|each| each.inputs.hold(&self.world.documents))
                {
                    self.rebuild();
                }
                return self.waiting.push_back(request);
            }
        };
        respond(request.id, answer);
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.capabilities = Some(params["capabilities"].clone());
        self.folders = folder_paths(&params["workspaceFolders"]).collect();
        if self.folders.is_empty() {
            self.folders.extend(params["rootUri"].as_str().and_then(uri::to_path));
        }
        self.world.shows_hints = params["initializationOptions"]["inlayHints"] != false;
        json!({"capabilities": requests::capabilities(), "serverInfo": {"name": "nexasm", "version": env!("CARGO_PKG_VERSION")}})
    }

    fn take_note(&mut self, note: &Notification) -> Option<()> {
        self.capabilities.as_ref()?;
        let (params, method) = (&note.params, note.method.as_str());
        if matches!(method, "textDocument/didOpen" | "textDocument/didChange" | "textDocument/didClose") {
            self.drop_waiting(
                |request| {
                    method != "textDocument/didOpen"
                        && request.params["textDocument"]["uri"] == params["textDocument"]["uri"]
                },
                ErrorCode::ContentModified,
            );
            self.edited.extend(params["textDocument"]["uri"].as_str().map(String::from));
        }
        match method {
            "textDocument/didOpen" => self.world.documents.open(params)?,
            "textDocument/didChange" => self.world.documents.change(params)?,
            "textDocument/didSave" => self.world.documents.save(params)?,
            "textDocument/didClose" => self.world.documents.close(params)?,
            "initialized" | "workspace/didChangeWatchedFiles" => {}
            "workspace/didChangeWorkspaceFolders" => {
                let removed: Vec<PathBuf> = folder_paths(&params["event"]["removed"]).collect();
                self.folders.retain(|folder| !removed.contains(folder));
                self.folders.extend(folder_paths(&params["event"]["added"]));
            }
            "workspace/didChangeConfiguration" => {
                self.world.shows_hints = params["settings"].get("nexasm")?["inlayHints"] != false;
                return self.ask_to_refresh("inlayHint");
            }
            "$/cancelRequest" => {
                let id: RequestId = serde_json::from_value(params["id"].clone()).ok()?;
                self.drop_waiting(|request| request.id == id, ErrorCode::RequestCanceled);
                return None;
            }
            _ => return None,
        }
        self.rebuild();
        Some(())
    }

    fn drop_waiting(&mut self, is_dropped: impl Fn(&Request) -> bool, code: ErrorCode) {
        for request in self.waiting.iter().filter(|request| is_dropped(request)) {
            respond(request.id.clone(), Err(Refusal(code, "the request is out of date".into())));
        }
        self.waiting.retain(|request| !is_dropped(request));
    }

    fn rebuild(&mut self) {
        std::mem::take(&mut self.editor).overtake();
        (self.job_number, self.stale_since, self.world.is_current) =
            (self.job_number + 1, Instant::now(), false);
        let (documents, folders, editor) =
            (self.world.documents.clone(), self.folders.clone(), self.editor.clone());
        let _ = self.jobs.send(Job { number: self.job_number, documents, folders, editor });
    }

    fn take_build(&mut self, built: Built) {
        let documents = &self.world.documents;
        let now =
            catch_unwind(AssertUnwindSafe(|| diagnostics::gather(&built, documents))).unwrap_or_default();
        let edited = std::mem::take(&mut self.edited);
        for uri in now.keys().chain(self.published.keys()).chain(&edited).collect::<BTreeSet<_>>() {
            if edited.contains(uri) || now.get(uri) != self.published.get(uri) {
                let mut params =
                    json!({"uri": uri, "diagnostics": now.get(uri).map_or(&[][..], Vec::as_slice)});
                if let Some(version) =
                    documents.iter().find(|(_, each)| each.uri == *uri).and_then(|(_, each)| each.version)
                {
                    params["version"] = version.into();
                }
                send(Notification { method: "textDocument/publishDiagnostics".into(), params });
            }
        }
        let is_same = built.analyses.iter().map(Arc::as_ptr).eq(self.world.analyses.iter().map(Arc::as_ptr));
        (self.published, self.world.analyses, self.world.is_current) = (now, built.analyses, true);
        // An edit in one file may change what another shows.
        if !is_same {
            self.ask_to_refresh("inlayHint");
            self.ask_to_refresh("semanticTokens");
        }
    }

    fn ask_to_refresh(&mut self, what: &str) -> Option<()> {
        (self.capabilities.as_ref()?["workspace"][what]["refreshSupport"] == true).then(|| {
            self.requests_sent = self.requests_sent.wrapping_add(1);
            send(Request {
                id: self.requests_sent.into(),
                method: format!("workspace/{what}/refresh"),
                params: Value::Null,
            });
        })
    }

    fn time_left(&self, request: &Request) -> Duration {
        if self.world.is_current || self.is_shut_down {
            return Duration::ZERO;
        }
        let has_fallback = request.method != requests::RENAME && self.world.knows(&request.params);
        (if has_fallback { PATIENCE } else { LONG_PATIENCE }).saturating_sub(self.stale_since.elapsed())
    }

    fn answer_waiting(&mut self) {
        for request in std::mem::take(&mut self.waiting) {
            if !self.time_left(&request).is_zero() {
                self.waiting.push_back(request);
                continue;
            }
            let answer = catch_unwind(AssertUnwindSafe(|| {
                requests::answer(&self.world, &request.method, &request.params)
            }));
            let fault = |_| {
                Err(Refusal(ErrorCode::InternalError, "this is a fault in nexasm; please report it".into()))
            };
            respond(request.id, answer.unwrap_or_else(fault));
        }
    }
}
