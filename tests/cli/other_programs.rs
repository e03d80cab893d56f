//! With OpenSSL and GNU parallel. They need those programs, so they are ignored by default.
#![cfg(unix)]

use crate::examples::blocks;
use crate::*;
use std::path::Path;
use std::time::Duration;

fn sh(script: &str, directory: &Path) -> Run {
    Run::of(shell(script, directory), "")
}

#[test]
#[ignore = "needs openssl"]
fn openssl_and_schoof_accept_each_others_parameters() {
    let here = Path::new(".");
    let list = sh("openssl ecparam -list_curves", here).ok();
    let names = list
        .lines()
        .filter(|line| line.starts_with("  "))
        .filter_map(|line| Some(line.split_once(':')?.0.trim()));
    let mut seen = 0;
    for name in names.filter(|name| !name.starts_with("Oakley")) {
        let explicit = format!("openssl ecparam -name {name} -param_enc explicit");
        let claim = sh(&format!("{explicit} -text | schoof verify --format json"), here)
            .objects()
            .remove(0);
        assert_eq!(claim["holds"], true, "{name}");
        // The table of names has the same curve.
        let order = claim["order"].as_str().unwrap();
        sh(
            &format!("openssl ecparam -name {name} -outform DER | schoof verify --order {order}"),
            here,
        )
        .ok();
        // It has the same base point too. OpenSSL's parameters have a seed besides.
        let generator = "openssl ecparam -text -noout | sed -n '/^Generator/,/^Order/p'";
        let ours = format!("schoof inspect --curve {name} --format pem | {generator}");
        assert_eq!(
            sh(&ours, here).ok(),
            sh(&format!("{explicit} | {generator}"), here).ok(),
            "{name}"
        );
        seen += 1;
    }
    assert!(seen > 10);
    for curve in ["--curve Curve25519", "--curve B-163", "--p 2^127-1 --ainvs 1,2,3,4,5"] {
        sh(&format!("schoof inspect {curve} --format pem | openssl ecparam -check -noout"), here)
            .ok();
    }
}

#[test]
#[ignore = "needs openssl"]
fn openssl_checks_a_generated_curve_and_signs_with_it() {
    let script = "set -e; schoof generate --bits 192 --seed 01 --format pem > curve
        openssl ecparam -in curve -check -noout; openssl ecparam -in curve -genkey -noout > key
        openssl dgst -sha256 -sign key curve > signature; openssl dgst -sha256 -prverify key -signature signature curve";
    assert_eq!(sh(script, tempfile::tempdir().unwrap().path()).ok(), "Verified OK");
}

/// Runs a recipe of the docs on local slots, kills it in the middle of a job, and runs it again. Returns the results of each run.
fn interrupted_and_resumed(recipe: &str, directory: &Path) -> [String; 2] {
    let recipe = recipe.replace("--sshlogin alpha,beta", "--sshlogin 2/:");
    // The third job to start hangs, once.
    let stand_in = format!(
        "#!/bin/sh\nmkdir first 2>/dev/null || mkdir second 2>/dev/null || ! mkdir third 2>/dev/null || {{ echo $$ > stuck; exec sleep 600; }}\nexec {BINARY} \"$@\"\n"
    );
    std::fs::write(directory.join("schoof"), stand_in).unwrap();
    let recipe = format!("chmod +x schoof; export PARALLEL_HOME=$PWD PATH=$PWD:$PATH; {recipe}");
    let mut first = shell(&recipe, directory).stdout(std::process::Stdio::null()).spawn().unwrap();
    while !std::fs::read_to_string(directory.join("stuck")).is_ok_and(|pid| pid.ends_with('\n')) {
        assert!(first.try_wait().unwrap().is_none(), "the recipe ended before its third job");
        std::thread::sleep(Duration::from_millis(20));
    }
    sh("kill -9 $(cat stuck)", directory).ok();
    first.wait().unwrap();
    let partial = std::fs::read_to_string(directory.join("results.txt")).unwrap();
    sh(&recipe, directory).ok();
    [partial, std::fs::read_to_string(directory.join("results.txt")).unwrap()]
}

fn assert_completed([partial, whole]: [String; 2], expected: &str) {
    assert!(partial != expected && whole == expected);
}

#[test]
#[ignore = "needs GNU parallel"]
fn a_batch_over_several_hosts_survives_a_killed_job() {
    let directory = tempfile::tempdir().unwrap();
    // One of them is singular, and the first line of the second job is no curve.
    let line = |b| if b == 1000 { "no curve\n".into() } else { format!("1000003 -3 {b}\n") };
    let curves: String = (0..5000).map(line).collect();
    std::fs::write(directory.path().join("curves.txt"), &curves).unwrap();
    let recipe = &blocks("docs/several-machines.md", "sh")[0];
    assert_completed(interrupted_and_resumed(recipe, directory.path()), &feed("count", curves).out);
}

#[test]
#[ignore = "needs GNU parallel"]
fn a_search_over_several_hosts_survives_a_killed_job() {
    let directory = tempfile::tempdir().unwrap();
    let recipe = &blocks("docs/several-machines.md", "sh")[1];
    let single = schoof("search --p 2^89-1 --a -3 --from 2^80 --to 2^80+4999 --all").out;
    assert_completed(interrupted_and_resumed(recipe, directory.path()), &single);
}

#[test]
#[ignore = "needs GNU parallel"]
fn traces_over_several_hosts_survive_a_killed_job() {
    let directory = tempfile::tempdir().unwrap();
    let recipe = blocks("docs/several-machines.md", "sh")[2].replace("10^7", "10^4");
    assert_completed(
        interrupted_and_resumed(&recipe, directory.path()),
        &schoof("traces --ainvs 0,0,1,-7,6 --to 1e5").out,
    );
}

#[test]
#[ignore = "needs GNU parallel"]
fn one_curve_over_several_hosts_survives_a_killed_job() {
    let directory = tempfile::tempdir().unwrap();
    let recipe = blocks("docs/several-machines.md", "sh")[3].replace("2^521-1", "2^255-19");
    let single = schoof("count --p 2^255-19 --a -3 --b 7").out;
    assert_eq!(interrupted_and_resumed(&recipe, directory.path()), [single.clone(), single]);
    // The jobs found every prime of the plan.
    let missing = "for l in $(cat plan); do grep -q \"\\\"l\\\":$l,\" rows/*.out || echo $l; done";
    assert_eq!(sh(missing, directory.path()).ok(), "");
}
