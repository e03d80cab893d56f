//! Random scripts, against what `python3` and `gp` really compute. Each is read as that curve, or refused.

use fastrand::Rng;
use schoof::input::{Batch, Description, Entry};
use std::collections::BTreeSet;
use std::process::Command;

#[derive(Clone, Copy, PartialEq, Debug)]
enum Language {
    Python,
    Gp,
}
use Language::*;

/// The curve rests on the first three, and perhaps on the list `c`. The others are for the script's own use.
const NAMES: [&str; 7] = ["a", "b", "k", "u", "v", "w", "s"];

struct Writer {
    language: Language,
    rng: Rng,
    /// The share of the statements that may touch what the curve rests on.
    meddling: f64,
    functions: usize,
}

impl Writer {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.usize(..choices.len())]
    }

    /// One of the forms for this language, with each capital filled in afresh.
    fn form(&mut self, python: &[&str], gp: &[&str], depth: usize) -> String {
        let form = self.pick(if self.language == Python { python } else { gp });
        let mut pieces = form.split('$');
        let first = pieces.next().unwrap().to_string();
        pieces.fold(first, |text, piece| text + &self.fill(&piece[..1], depth) + &piece[1..])
    }

    fn fill(&mut self, kind: &str, depth: usize) -> String {
        match kind {
            "E" => self.expression(depth + 1),
            "N" => self.rng.u32(1..40).to_string(),
            "R" => self.pick(&NAMES).into(),
            "T" if self.rng.f64() < self.meddling => self.pick(&NAMES[..3]).into(),
            "T" => self.pick(&NAMES[3..]).into(),
            "L" => if self.rng.f64() < self.meddling { "c" } else { "d" }.into(),
            "C" => self.form(
                &["$R < $N", "$R % 2 == 0", "p > 100"],
                &["$R < $N", "$R % 2 == 0", "p > 100"],
                0,
            ),
            "F" => format!("f{}", self.rng.usize(..self.functions.max(1))),
            "B" => self.block(depth + 1),
            other => panic!("{other}"),
        }
    }

    fn expression(&mut self, depth: usize) -> String {
        if depth > 2 || self.rng.bool() {
            return self.form(&["$N", "$R", "-$N", "0x1f"], &["$N", "$R", "(-$N)", "0x1f"], depth);
        } else if self.rng.f64() < self.meddling {
            return self.form(
                &[
                    "($E if $C else $E)",
                    "($R ^ 2)",
                    "abs($E)",
                    "($E & 7)",
                    "sum(a for a in range($N))",
                    "len(c)",
                    "pow($R, $N, 101)",
                ],
                &[
                    "if($C, $E, $E)",
                    "abs($E)",
                    "bitand($N, 7)",
                    "sum(a = 1, $N, a)",
                    "#c",
                    "($T = $N)",
                    "($T++)",
                ],
                depth,
            );
        }
        self.form(
            &[
                "$E + $E",
                "$E - $E",
                "$E * $N",
                "($E)",
                "$E // $N",
                "$E % $N",
                "-$N ** 2",
                "($N << 3) % 99",
                "(1 << $N % 9 + 1)",
                "c[1]",
                "c[-1]",
                "pow($N, 2)",
            ],
            &[
                "$E + $E",
                "$E - $E",
                "$E * $N",
                "($E)",
                "$E \\ $N",
                "$E % $N",
                "(-$N^2)",
                "($N << 3) % 99",
                "(1 << 3 + $N)",
                "c[1]",
                "c[2]",
                "nextprime($N)",
            ],
            depth,
        )
    }

    fn block(&mut self, depth: usize) -> String {
        let statements: Vec<String> =
            (0..self.rng.usize(1..3)).map(|_| self.statement(depth)).collect();
        match self.language {
            Python => format!("\n{}", statements.join("\n")).replace('\n', "\n    "),
            Gp => statements.join("; "),
        }
    }

    fn statement(&mut self, depth: usize) -> String {
        match self.rng.u8(..if depth < 3 { 10 } else { 7 }) {
            0..=2 => self.form(
                &[
                    "$T = $E",
                    "$T += $E",
                    "$T *= $N",
                    "$T //= $N",
                    "$T = $T = $E",
                    "$T, $T = $E, $E",
                    "$T = $E; $T = $E",
                    "$T = ($E +\n  $E)",
                ],
                &[
                    "$T = $E",
                    "$T += $E",
                    "$T *= $N",
                    "$T \\= $N",
                    "$T = $T = $E",
                    "[$T, $T] = [$E, $E]",
                    "$T++",
                    "$T--",
                    "$T = $E /* b = 1 */",
                ],
                0,
            ),
            3 => self.form(
                &[
                    "$L[0] = $E",
                    "$L.reverse()",
                    "$L[1] += 1",
                    "e = $L; e[0] = $N",
                    "$L = [$E, $E]",
                    "change($L)",
                    "[$L][0][1] = $N",
                    "$T, $T = $L",
                ],
                &[
                    "$L[1] = $E",
                    "$L = Vecrev($L)",
                    "$L[2]++",
                    "e = $L; e[1] = $N",
                    "$L = [$E, $E]",
                    "change(~$L)",
                    "[$T, $T] = $L",
                ],
                0,
            ),
            4 => self.form(
                &[
                    "print($E)",
                    "print('b = $N', c)",
                    "pass  # a = $N",
                    "'''\nb = $N\n'''",
                    "print([b for b in range($N)])",
                    "print(dict(a=$N))",
                    "assert p > 2",
                    "import math",
                ],
                &[
                    "print($E)",
                    "print(\"b = $N; a = 1\", c)",
                    "0 /* a = $N */",
                    "print(vector($N, b, b))",
                    "isprime(p)",
                ],
                0,
            ),
            5 if self.rng.f64() < self.meddling => self.form(
                &[
                    "print(($T := $N))",
                    "exec('$T = $N')",
                    "globals()['$T'] = $N",
                    "(lambda: c.reverse())()",
                    "from string import whitespace as $T; $T = $N",
                    "print(f'{$F($N)}')",
                ],
                &[
                    "print($T = $N)",
                    "eval(\"$T = $N\")",
                    "issquare(49, &$T)",
                    "apply(x -> $T = x, [1, 2])",
                ],
                0,
            ),
            5 | 6 => self.form(
                &["$F($E)", "$T = $F($N)", "g = $F; g($N)"],
                &["$F($E)", "$T = $F($N)", "g = $F; g($N)"],
                0,
            ),
            _ => self.form(
                &[
                    "if $C:$B",
                    "if $C:$B\nelse:$B",
                    "if $C:$B\nelif $C:$B",
                    "for $T in range(2):$B",
                    "for i in [1, 2]:$B",
                    "try:$B\nexcept Exception:$B",
                    "while True:$B\n    break",
                    "if $C: $T = $E",
                ],
                &[
                    "if($C, $B)",
                    "if($C, $B, $B)",
                    "for($T = 1, 2, print(1))",
                    "for(i = 1, 2, $B)",
                    "foreach([1, 2], $T, print(1))",
                    "until(1, $B)",
                    "iferr($B, error_, $B)",
                ],
                depth,
            ),
        }
    }

    /// It calls only those before it.
    fn function(&mut self) -> String {
        let (name, is_first) = (format!("f{}", self.functions), self.functions == 0);
        let (own, other) = (self.pick(&NAMES), self.fill("T", 0));
        let body = if is_first {
            self.form(&["\n    print($E)"], &["print($E)"], 0)
        } else {
            self.block(2)
        };
        self.functions += 1;
        match (self.language, self.rng.bool()) {
            (Python, true) => {
                format!("def {name}(x):\n    global {other}\n    {other} = x{body}\n    return 1")
            }
            (Python, false) => {
                format!("def {name}(x):\n    a = b = k = u = v = w = s = x{body}\n    return {own}")
            }
            (Gp, true) => format!("{name}(x) = {{\n  {other} = x;\n  {body};\n  1\n}}"),
            (Gp, false) => format!("{name}({own}) = my(x = 1); {own} = 2; {body}; x"),
        }
    }

    fn curve(&mut self) -> String {
        self.form(
            &[
                "E = EllipticCurve(GF(p), [a, b])", "E = EllipticCurve(GF(p), [a + k, $E])", "F = GF(p)\nE = EllipticCurve(F, c)",
                "if $C:\n    E = EllipticCurve(GF(p), [a, b])", "for i in range(2):\n    E = EllipticCurve(GF(p), [a, b])\n    $T += 1",
                "def main():\n    E = EllipticCurve(GF(p), [a, b])\n$T = $E\nmain()\n$T = $N",
                "def make(b):\n    return EllipticCurve(GF(p), [a, b])\nE = make($E)",
                "def make(b):\n    return EllipticCurve(GF(p), [a, b])\ndef main():\n    make($N)\n$T = $N\nmain()",
                "Es = [EllipticCurve(GF(p), [a, $T]) for $T in [3]]",
            ],
            &[
                "E = ellinit([a, b], p)", "E = ellinit([a + k, $E], p)", "E = ellinit(c, p)",
                "if($C, E = ellinit([a, b], p))", "for(i = 1, 2, E = ellinit([a, b], p); $T++)",
                "main() = ellinit([a, b], p);\n$T = $E;\nmain();\n$T = $N",
                "make(b) = ellinit([a, b], p);\nE = make($E)",
                "make() = ellinit([a, b], p);\nmain() = local($T = $N); make();\nmain()",
                "Es = vector(2, $T, ellinit([a, b], p))",
            ],
            0,
        )
    }

    fn script(language: Language, seed: u64) -> String {
        let mut rng = Rng::with_seed(seed);
        let meddling = [0.0, 0.1, 0.4][rng.usize(..3)];
        let mut writer = Self { language, rng, meddling, functions: 0 };
        let mut lines = vec![writer.form(
            &["def change(list): list[0] += 1"],
            &["change(~list) = list[1]++"],
            0,
        )];
        lines.push(format!("p = {}", writer.pick(&["1000003", "2147483647", "65537"])));
        lines.extend(NAMES.map(|name| format!("{name} = {}", writer.rng.u32(1..99))));
        lines.extend(["c = [4, 9]".into(), "d = [5, 6]".into(), writer.function()]);
        let (length, mut has_curve) = (writer.rng.usize(1..8), false);
        for i in 0..length {
            lines.push(if writer.rng.u8(..6) == 0 {
                writer.function()
            } else {
                writer.statement(0)
            });
            if !has_curve && (i + 1 == length || writer.rng.u8(..5) == 0) {
                lines.push(writer.curve());
                has_curve = true;
            }
        }
        lines.join(if language == Gp { ";\n" } else { "\n" }) + "\n"
    }
}

/// Runs each file as Sage would, with a constructor that only reports its curve.
const PYTHON_RUNNER: &str = r#"
import sys
def report(p, c): sys.stdout.write(f"curve {number} {p} {c[0] % p} {c[1] % p}\n")
for number in range(int(sys.argv[1])):
    try: exec(open(str(number)).read().replace("^", "**"), {"GF": int, "EllipticCurve": report, "print": lambda *_: None})
    except Exception: print("fails", number)
"#;

const GP_RUNNER: &str = r#"
report(c_, p_) = print("\ncurve ", number_, " ", p_, " ", c_[1] % p_, " ", c_[2] % p_);
for(i_ = 0, count_ - 1, number_ = i_; iferr(read(Str(i_)), e_, print("\nfails ", i_)));
"#;

/// For each script the curves that it builds, or `None` if it fails.
fn really_built(language: Language, scripts: &[String]) -> Vec<Option<BTreeSet<String>>> {
    let folder = tempfile::tempdir().unwrap();
    for (number, script) in scripts.iter().enumerate() {
        std::fs::write(folder.path().join(number.to_string()), script.replace("ellinit", "report"))
            .unwrap();
    }
    let count = scripts.len().to_string();
    std::fs::write(folder.path().join("run.gp"), format!("count_ = {count};{GP_RUNNER}quit\n"))
        .unwrap();
    let (program, arguments) = match language {
        Python => ("python3", ["-c", PYTHON_RUNNER, &count]),
        Gp => ("gp", ["-q", "-f", "run.gp"]),
    };
    let output = Command::new(program).args(arguments).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mut built = vec![Some(BTreeSet::new()); scripts.len()];
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        match line.splitn(3, ' ').collect::<Vec<_>>()[..] {
            ["curve", number, curve] => {
                _ = built[number.parse::<usize>().unwrap()].as_mut().unwrap().insert(curve.into())
            }
            ["fails", number] => built[number.parse::<usize>().unwrap()] = None,
            _ => {}
        }
    }
    built
}

/// The curves that are read, and whether any is refused.
fn read(script: &str) -> (BTreeSet<String>, bool) {
    let (mut curves, mut is_refused) = (BTreeSet::new(), false);
    for item in Batch::new(script.as_bytes(), &Description::new()) {
        match item.entry {
            Entry::Curve(found) => {
                let Ok(curve) = found.curve().inspect_err(|_| is_refused = true) else { continue };
                let [.., a, b] = curve.a_invariants().map(|a| curve.write(&a));
                curves.insert(format!("{} {a} {b}", curve.p()));
            }
            Entry::Bad(_) => is_refused = true,
            _ => {}
        }
    }
    (curves, is_refused)
}

#[test]
#[ignore = "needs python3 and gp; SCHOOF_SCRIPTS says how many scripts"]
fn random_scripts_are_read_as_they_run_or_refused() {
    let count: u64 =
        std::env::var("SCHOOF_SCRIPTS").map_or(100_000, |count| count.parse().unwrap());
    let mut wrong = Vec::new();
    for language in [Python, Gp] {
        let scripts: Vec<String> =
            (0..count / 2).map(|seed| Writer::script(language, seed)).collect();
        let (mut judged, mut answered) = (0, 0);
        for (script, built) in scripts.iter().zip(really_built(language, &scripts)) {
            // A curve in a branch that is not taken has nothing to be compared with.
            let Some(built) = built.filter(|built| !built.is_empty()) else { continue };
            let (curves, is_refused) = read(script);
            if curves != built && !(is_refused && curves.is_subset(&built)) {
                wrong.push(format!("{script}read {curves:?}, built {built:?}"));
            }
            judged += 1;
            answered += usize::from(!is_refused);
        }
        println!(
            "{language:?}: {} scripts, {judged} built a curve, {answered} were read",
            scripts.len()
        );
        assert!(judged * 10 > scripts.len() * 8 && answered * 2 > judged, "{answered} of {judged}");
    }
    wrong.sort_by_key(String::len);
    assert!(
        wrong.is_empty(),
        "{} are misread:\n{}",
        wrong.len(),
        wrong[..wrong.len().min(6)].join("\n\n")
    );
}
