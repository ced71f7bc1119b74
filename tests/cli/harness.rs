//! A scratch folder to run the command in.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;

/// A study that takes a moment.
pub const SMALL: &str = "\
name: small
model:
  size: [2]
  layers:
    - {thickness: 0.5, young: 1e4, poisson: 0.3}
    - {thickness: 0.5, young: 2e3, poisson: 0.35}
  interfaces:
    - {tresca: 20}
  loads:
    - {x: [0.9, 1.1], traction: [0, -450]}
sweep:
  h: {from: 1/2, to: 1/16}
report: {formats: [svg]}
";

pub struct Desk {
    folder: tempfile::TempDir,
    /// The user that runs the commands, if it is not the one that runs the tests.
    user: Option<u32>,
}

pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

pub type Row = BTreeMap<String, String>;

impl Desk {
    pub fn new() -> Self {
        Self { folder: tempfile::tempdir().unwrap(), user: None }
    }

    /// The same desk for a user without privileges, with a copy of the program. It takes root to use it.
    #[cfg(unix)]
    pub fn for_nobody(self) -> Self {
        const NOBODY: u32 = 65534;
        std::fs::copy(env!("CARGO_BIN_EXE_interlayer"), self.path("interlayer")).unwrap();
        std::os::unix::fs::chown(self.path(""), Some(NOBODY), Some(NOBODY)).unwrap();
        Self { user: Some(NOBODY), ..self }
    }

    /// A desk with `s.yaml` on it.
    pub fn with(study: impl AsRef<[u8]>) -> Self {
        let desk = Self::new();
        desk.write("s.yaml", study);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|e| panic!("{name}: {e}"))
    }

    /// What a folder holds, in order.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let files = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> = files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The numbers in a `column` of the rows of a table whose `quantity` and `part` are these.
    pub fn series(&self, name: &str, [quantity, part]: [&str; 2], column: &str) -> Vec<f64> {
        let is_wanted = |row: &&Row| row["quantity"] == quantity && row["part"] == part && !row[column].is_empty();
        self.csv(name).iter().filter(is_wanted).map(|row| number(row, column)).collect()
    }

    /// Puts a shell script in the place of a program, for the commands that run here.
    #[cfg(unix)]
    pub fn program(&self, name: &str, script: &str) {
        // A file that this process had open for writing could be busy in another test's child.
        let install = "mkdir -p bin && printf '#!/bin/sh\\n%s\\n' \"$1\" >bin/$0 && chmod 755 bin/$0";
        Run::of(Command::new("sh").args(["-c", install, name, script]).current_dir(self.path(""))).expect(0, &[]);
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn csv(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_interlayer"));
        #[cfg(unix)]
        if let Some(user) = self.user {
            command = Command::new(self.path("interlayer"));
            std::os::unix::process::CommandExt::gid(&mut command, user);
            std::os::unix::process::CommandExt::uid(&mut command, user);
        }
        command.args(arguments.split_whitespace()).current_dir(self.folder.path());
        let path = std::env::var_os("PATH").unwrap_or_default();
        command.env(
            "PATH",
            std::env::join_paths([self.path("bin")].into_iter().chain(std::env::split_paths(&path))).unwrap(),
        );
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Runs a command that has to succeed.
    #[track_caller]
    pub fn ok(&self, arguments: &str) -> Run {
        self.run(arguments).expect(0, &[])
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// Requires an exit status, and some words on standard error.
    #[track_caller]
    pub fn expect(self, status: i32, words: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.out, self.err);
        words.iter().for_each(|word| assert!(self.err.contains(word), "no `{word}` in: {}", self.err));
        self
    }
}

#[track_caller]
pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("{column} in {row:?}"))
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance * expected.abs(), "{value} for {expected}");
}

/// `text` with `old` replaced, which it must hold.
#[track_caller]
pub fn edit(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "no `{old}`");
    text.replacen(old, new, 1)
}
