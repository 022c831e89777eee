//! Trees, tables and forests as text and pictures.
//!
//! Any word or label stays text in every format. Characters that no format can show, such as
//! control characters, are written as escapes: `\u{1b}`.

mod arrows;
mod canvas;
mod dot;
mod forest;
mod glyphs;
mod html;
mod latex;
mod layout;
mod matrix;
mod notation;
mod numbers;
mod sketch;
mod style;
mod table_svg;
mod terminal;
mod tree_svg;

pub(crate) use canvas::Escaped;
pub use dot::{dot, dot_groups};
pub use forest::{forest_dot, forest_dot_with, forest_svg};
pub use html::HtmlReport;
pub(crate) use html::{page, picture_page};
pub use latex::{latex, latex_groups};
pub(crate) use notation::Notation;
pub use numbers::probability;
pub use style::{Group, Style};
pub use table_svg::table_svg;
pub use terminal::text;
pub use tree_svg::{svg, svg_apart, svg_groups};

pub use crate::escape::csv_cell;

/// Appends formatted text to a `String`, which cannot fail.
macro_rules! put {
    ($text:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut $text, format_args!($($format)*));
    }};
}
use put;

/// Stops the work where a picture's text nears the limit on memory: a `String` grows by doubling.
fn require_room_for(picture: &str) {
    crate::watch::checkpoint();
    crate::watch::require_room("the picture", 2 * picture.len());
}

#[cfg(test)]
mod tests;
