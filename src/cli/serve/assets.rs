//! The page's files, which are compiled into the binary.

macro_rules! assets {
    ($($name:literal,)*) => {
        &[$(($name, include_str!(concat!("assets/", $name)))),*]
    };
}

/// Each file's name and content.
pub const ASSETS: &[(&str, &str)] = assets![
    "api.js",
    "appearance.js",
    "choices.js",
    "cnf.js",
    "dom.js",
    "downloads.js",
    "editor.css",
    "editor.js",
    "explanations.css",
    "files.js",
    "forest.js",
    "highlight.js",
    "icon.svg",
    "index.html",
    "layout.css",
    "main.js",
    "picker.js",
    "readings.js",
    "rejection.js",
    "results.css",
    "store.js",
    "summary.js",
    "table-grid.js",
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
