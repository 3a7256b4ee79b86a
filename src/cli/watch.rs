//! `--watch`: builds again whenever a file that the last build wanted has changed.
//!
//! The files are polled by name. A project has few enough for that to be cheap, and unlike the system's
//! notifications it is blind to how an editor saves, to folders that come and go, and to whether the
//! sources are on a network drive or shared into WSL or a container.

use std::fs::{self, File, Metadata};
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, SystemTime};

use rustc_hash::{FxHashMap, FxHashSet};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
/// A save is taken to be over once the files have stood still for this long.
const SETTLE_TIME: Duration = Duration::from_millis(50);
/// A file that never stands still must not hold the build back for ever.
const MAX_SETTLE_ROUNDS: usize = 40;
/// How far the clock that dates files may lag behind the real one.
const FILE_CLOCK_LAG: Duration = Duration::from_millis(20);
/// FAT dates files to two seconds, so a file younger than this can change and keep its date.
const COARSEST_DATE: Duration = Duration::from_secs(3);
/// Larger files are told apart by their size and date alone.
const MAX_HASHED_SIZE: u64 = 16 << 20;

/// Calls `build` now and after every change, until it `must_stop`. It returns each path that it read or failed to find.
pub fn watch(
    must_stop: impl Fn() -> bool,
    mut build: impl FnMut() -> Vec<PathBuf>,
) -> Result<(), &'static str> {
    let mut watched = Watched::default();
    loop {
        watched.run(&mut build);
        if watched.files.is_empty() {
            return Err("there is no file to watch");
        }
        while !must_stop() && !watched.is_stale() {
            sleep(POLL_INTERVAL);
        }
        if must_stop() {
            return Ok(());
        }
        watched.wait_until_settled();
    }
}

#[derive(Default)]
struct Watched {
    files: FxHashMap<PathBuf, State>,
    changed_during_build: bool,
}

impl Watched {
    fn run(&mut self, build: impl FnOnce() -> Vec<PathBuf>) {
        let started = SystemTime::now();
        // After this pause, whatever is saved bears a later date than `started`.
        sleep(FILE_CLOCK_LAG);
        let before = State::of_all(self.files.keys().cloned());
        self.files = State::of_all(build());
        self.changed_during_build = self.files.iter().any(|(path, after)| match before.get(path) {
            // Dates do not count here, or a build that generates its own include would never stop.
            Some(before) if before.hash.is_some() => before.hash != after.hash,
            Some(before) => before.stamp != after.stamp,
            None => after.stamp.age().is_some_and(|age| started.elapsed().is_ok_and(|spent| age < spent)),
        });
    }

    fn is_stale(&self) -> bool {
        let mut folders = Folders::default();
        self.changed_during_build
            || self.files.iter().any(|(path, state)| {
                let is_young = state.stamp.age().is_some_and(|age| age < COARSEST_DATE);
                Stamp::of(path, &mut folders) != state.stamp || (is_young && hash(path) != state.hash)
            })
    }

    fn wait_until_settled(&self) {
        let stamps = || {
            let mut folders = Folders::default();
            self.files.keys().map(|path| Stamp::of(path, &mut folders)).collect::<Vec<_>>()
        };
        for _ in 0..MAX_SETTLE_ROUNDS {
            let before = stamps();
            sleep(SETTLE_TIME);
            if stamps() == before {
                break;
            }
        }
    }
}

struct State {
    stamp: Stamp,
    hash: Option<u64>,
}

impl State {
    fn of_all(paths: impl IntoIterator<Item = PathBuf>) -> FxHashMap<PathBuf, State> {
        let mut folders = Folders::default();
        let entry = |path: PathBuf| {
            let state = State { stamp: Stamp::of(&path, &mut folders), hash: hash(&path) };
            (path, state)
        };
        paths.into_iter().map(entry).collect()
    }
}

/// What can be learnt of a path without opening it.
#[derive(PartialEq)]
enum Stamp {
    File {
        size: u64,
        changed: Option<SystemTime>,
    },
    /// A folder or a device, whose date moves for reasons that do not matter.
    Other,
    /// The include search accepts another letter case, so a file of such a name is news too.
    Missing {
        exists_in_other_case: bool,
    },
}

impl Stamp {
    fn of(path: &Path, folders: &mut Folders) -> Self {
        match fs::metadata(path) {
            Ok(file) if file.is_file() => Stamp::File { size: file.len(), changed: last_change(&file) },
            Ok(_) => Stamp::Other,
            Err(_) => Stamp::Missing { exists_in_other_case: folders.hold_in_any_case(path) },
        }
    }

    fn age(&self) -> Option<Duration> {
        match self {
            Stamp::File { changed, .. } => changed.as_ref()?.elapsed().ok(),
            _ => None,
        }
    }
}

/// The inode's own date also moves when an older file is renamed into place, or is made readable.
#[cfg(unix)]
fn last_change(file: &Metadata) -> Option<SystemTime> {
    use std::os::unix::fs::MetadataExt;
    let since_epoch = Duration::new(file.ctime().try_into().ok()?, file.ctime_nsec().try_into().ok()?);
    SystemTime::UNIX_EPOCH.checked_add(since_epoch)
}

#[cfg(not(unix))]
fn last_change(file: &Metadata) -> Option<SystemTime> {
    file.modified().ok()
}

fn hash(path: &Path) -> Option<u64> {
    fs::metadata(path).ok().filter(|file| file.is_file() && file.len() <= MAX_HASHED_SIZE)?;
    let mut reader = BufReader::new(File::open(path).ok()?);
    let mut hasher = DefaultHasher::new();
    while let chunk @ [_, ..] = reader.fill_buf().ok()? {
        hasher.write(chunk);
        let length = chunk.len();
        reader.consume(length);
    }
    Some(hasher.finish())
}

/// The names in each folder, in lower case, listed at most once a poll.
#[derive(Default)]
struct Folders(FxHashMap<PathBuf, FxHashSet<String>>);

impl Folders {
    fn hold_in_any_case(&mut self, path: &Path) -> bool {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { return false };
        let names = self.0.entry(folder.to_owned()).or_insert_with(|| {
            let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
            entries.map(|entry| entry.file_name().to_string_lossy().to_lowercase()).collect()
        });
        names.contains(&name.to_string_lossy().to_lowercase())
    }
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;

    /// Watches `src/main.asm`, which exists, and `gfx/ship.bin`, which does not.
    struct Project {
        folder: TempDir,
        watched: Watched,
    }

    impl Project {
        fn new() -> Self {
            let project = Project { folder: TempDir::new().unwrap(), watched: Watched::default() };
            save(project.folder.path(), "src/main.asm", "one");
            project
        }

        fn build_while(&mut self, meanwhile: impl FnOnce(&Path)) {
            let root = self.folder.path();
            self.watched.run(|| {
                meanwhile(root);
                vec![root.join("src/main.asm"), root.join("gfx/ship.bin")]
            });
        }

        fn notices(&mut self, change: impl FnOnce(&Path)) -> bool {
            self.build_while(|_| ());
            assert!(!self.watched.is_stale());
            change(self.folder.path());
            self.watched.is_stale()
        }
    }

    fn save(root: &Path, name: &str, text: &str) {
        fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
        fs::write(root.join(name), text).unwrap();
    }

    #[test]
    fn notices_every_way_of_saving() {
        let mut project = Project::new();
        assert!(project.notices(|root| save(root, "src/main.asm", "two")));
        assert!(project.notices(|root| {
            save(root, "src/main.tmp", "six");
            fs::rename(root.join("src/main.tmp"), root.join("src/main.asm")).unwrap();
        }));
        assert!(project.notices(|root| fs::remove_dir_all(root.join("src")).unwrap()));
        assert!(project.notices(|root| save(root, "src/main.asm", "ten")));
    }

    #[test]
    fn notices_a_missing_file_arrive_in_any_letter_case() {
        assert!(Project::new().notices(|root| save(root, "gfx/ship.bin", "")));
        assert!(Project::new().notices(|root| save(root, "gfx/SHIP.BIN", "")));
    }

    #[test]
    fn ignores_reads_and_other_files() {
        assert!(!Project::new().notices(|root| {
            fs::read(root.join("src/main.asm")).unwrap();
            save(root, "src/main.nex", "output");
            save(root, "gfx/other.bin", "");
        }));
    }

    #[test]
    fn notices_a_change_during_the_first_build_or_a_later_one() {
        let mut project = Project::new();
        for (name, text) in [("src/main.asm", "two"), ("src/main.asm", "six"), ("gfx/ship.bin", "")] {
            project.build_while(|root| save(root, name, text));
            assert!(project.watched.is_stale(), "{name}: {text}");
        }
    }

    #[test]
    fn a_build_that_generates_its_own_input_comes_to_rest() {
        let mut project = Project::new();
        for is_stale in [true, false] {
            project.build_while(|root| save(root, "gfx/ship.bin", "generated"));
            assert_eq!(project.watched.is_stale(), is_stale);
        }
    }

    #[test]
    fn builds_after_a_change_and_stops_with_nothing_to_watch() {
        let folder = TempDir::new().unwrap();
        let mut builds = 0;
        let outcome = watch(
            || false,
            || {
                builds += 1;
                save(folder.path(), "main.asm", &"x".repeat(builds));
                if builds < 3 { vec![folder.path().join("main.asm")] } else { Vec::new() }
            },
        );
        assert_eq!(outcome, Err("there is no file to watch"));
        assert_eq!(builds, 3);
    }
}
