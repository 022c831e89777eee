//! The library's shape is the one that docs/architecture.md describes.

use std::path::{Path, PathBuf};

use regex::Regex;

/// Each source file of the library with its module, and its code without comments and tests.
fn sources() -> Vec<(PathBuf, String, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut pending, mut found) = (vec![root.clone()], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        let top = path.strip_prefix(&root).unwrap().iter().next().unwrap().to_str().unwrap();
        let module = top.trim_end_matches(".rs").to_owned();
        if path.extension().unwrap() == "rs"
            && !path.ends_with("tests.rs")
            && !["cli", "lib"].contains(&&*module)
        {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            let code: Vec<&str> =
                lines.filter(|line| !line.trim_start().starts_with("//")).collect();
            found.push((path, module, code.join("\n")));
        }
    }
    assert!(found.len() > 100);
    found
}

#[test]
fn a_module_imports_only_from_those_listed_before_it() {
    let page = include_str!("../docs/architecture.md");
    let table = page.split("| modules | job |").nth(1).unwrap().lines().skip(2);
    let cells = table.map_while(|row| row.split('|').nth(1));
    let order: Vec<&str> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    let place = |module: &str| order.iter().position(|listed| *listed == module.to_lowercase());

    let import = Regex::new(r"crate::(?:\{([^}]*)|(\w+))").unwrap();
    for (path, module, code) in sources() {
        let own = place(&module).unwrap_or_else(|| panic!("{module} is not listed"));
        for found in import.captures_iter(&code) {
            let paths = found.get(1).or(found.get(2)).unwrap().as_str().split(',');
            for used in paths.map(|path| path.trim().split("::").next().unwrap()) {
                assert!(place(used) <= Some(own), "{} imports {used}", path.display());
            }
        }
    }
}

#[test]
fn no_message_of_the_library_names_a_flag() {
    let flag = Regex::new(r#""[^"\n]*[ ("]--[a-z]{3}"#).unwrap();
    for (path, _, code) in sources() {
        // An induced grammar's first line records the command that makes it again.
        if !path.to_string_lossy().contains("induce") {
            assert_eq!(flag.find(&code).map(|found| found.as_str()), None, "{}", path.display());
        }
    }
}
