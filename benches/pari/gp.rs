//! Running PARI/GP.

use std::io::Write;
use std::process::{Command, Stdio};

/// The lines that the program prints, on one thread.
pub fn gp(program: &str) -> Vec<String> {
    let mut gp = Command::new("gp");
    gp.args(["-q", "-f", "-s", "2G", "-D", "nbthreads=1"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = gp.spawn().expect("gp is missing: apt-get install pari-gp pari-seadata");
    child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout)
        .unwrap()
        .lines()
        .map(Into::into)
        .collect()
}
