//! Tests our grammar of Python against Python's own parser, on every file of Python's standard library.
//!
//! Nearly every file must parse. In each function of those that do, we must find the same assigned names as Python,
//! since an assignment that we missed could make us count a wrong curve.

use super::tree::Kind;
use super::{Language, parse};
use std::collections::BTreeSet;
use std::process::Command;

/// A Python program that prints one line of JSON for each file of the standard library that compiles. The line has
/// the file's path and several lists of names: those that the top level assigns, and those that each `def` assigns.
const LISTER: &str = r#"
import ast, json, pathlib, sys, sysconfig, warnings
warnings.simplefilter("ignore")
SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda)
def assigned(node):
    if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load): yield node.id
    if isinstance(node, ast.alias) and node.name != "*": yield node.asname or node.name.split(".")[0]
    if isinstance(node, SCOPES[:3]) or type(node).__name__ in ("ExceptHandler", "MatchAs", "MatchStar"): yield node.name
    if type(node).__name__ == "MatchMapping": yield node.rest
    for field, value in ast.iter_fields(node):
        is_own_scope = isinstance(node, SCOPES) and field == "body" or isinstance(node, ast.comprehension) and field == "target"
        is_declaration = isinstance(node, ast.AnnAssign) and node.value is None
        if not is_own_scope and not is_declaration and not isinstance(node, ast.GeneratorExp):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST): yield from assigned(child)
for path in sorted(pathlib.Path(sysconfig.get_path("stdlib")).rglob("*.py")):
    if "site-packages" in path.parts: continue
    try:
        tree = ast.parse(path.read_text("utf-8"))
        compile(tree, "", "exec")
        bodies = [node.body for node in ast.walk(tree) if isinstance(node, (ast.Module, *SCOPES[:2]))]
        names = [sorted({name for part in body for name in assigned(part) if name}) for body in bodies]
    except (SyntaxError, ValueError, RecursionError): continue
    print(json.dumps([str(path), names]))
"#;

#[test]
#[ignore = "needs python3, or the Python that SCHOOF_PYTHON names"]
fn pythons_library_parses_and_assigns_the_names_that_python_says() {
    let python = std::env::var("SCHOOF_PYTHON").unwrap_or("python3".into());
    let listing = Command::new(python).args(["-c", LISTER]).output().unwrap();
    assert!(listing.status.success(), "{}", String::from_utf8_lossy(&listing.stderr));
    let listing = String::from_utf8(listing.stdout).unwrap();
    let mut unparsed = Vec::new();
    let mut misread = Vec::new();
    let mut lines = 0;
    for entry in listing.lines() {
        let (path, expected): (String, Vec<BTreeSet<String>>) =
            serde_json::from_str(entry).unwrap();
        let text = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        lines += text.lines().count();
        let script = parse(&text, 1, Language::Python);
        if script.faults > 0 {
            let fault = script.tree.walk().find(|node| matches!(node.kind, Kind::Unparsed(_)));
            unparsed.push(format!("{path}: {:?}", fault.map(|node| (node.line, &node.kind))));
            continue;
        }
        let functions = script.tree.walk().filter(|node| matches!(node.kind, Kind::Function(_)));
        let bodies =
            functions.filter_map(|function| function.children.last()).chain([&script.tree]);
        let found: BTreeSet<BTreeSet<String>> =
            bodies.map(|body| body.assigned_names().into_iter().collect()).collect();
        // Our tree also has functions for lambdas and generators, so it may have more sets than Python lists.
        if let Some(names) = expected.iter().find(|names| !found.contains(names)) {
            misread.push(format!("{path}: {names:?}"));
        }
    }
    let files = listing.lines().count();
    println!("{files} files of {lines} lines; {} do not parse: {unparsed:#?}", unparsed.len());
    assert!(misread.is_empty(), "{misread:#?}");
    // The library was found, and fewer than one of its files in 200 fail to parse.
    assert!(files > 100 && unparsed.len() * 200 < files);
}
