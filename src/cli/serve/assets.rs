//! The page's files, which are compiled into the binary.

macro_rules! assets {
    ($($name:literal,)*) => {
        &[$(($name, include_str!(concat!("assets/", $name)))),*]
    };
}

/// Each file's name and content.
pub const ASSETS: &[(&str, &str)] = assets![
    "advice.js",
    "api.js",
    "appearance.js",
    "bundle.js",
    "check.js",
    "choices.js",
    "cnf-practice.js",
    "cnf.js",
    "corpus-list.js",
    "corpus.js",
    "derivation.js",
    "dialogs.css",
    "documents.js",
    "dom.js",
    "downloads.js",
    "editor.css",
    "editor.js",
    "explanations.css",
    "files.js",
    "fit.js",
    "forest.js",
    "generate.js",
    "highlight.js",
    "icon.svg",
    "index.html",
    "judged.js",
    "layout.css",
    "ledger.js",
    "lists.css",
    "main.js",
    "notebook.js",
    "notices.js",
    "picker.js",
    "projector.css",
    "readings.js",
    "rejection.js",
    "replay.js",
    "results.css",
    "settings.js",
    "store.js",
    "summary.js",
    "table-grid.js",
    "table-practice.js",
    "table.css",
    "table.js",
    "tabs.js",
    "text-model.js",
    "text-window.js",
    "theme.css",
    "words.js",
];

pub fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/html; charset=utf-8",
    }
}
