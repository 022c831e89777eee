//! How the library's messages name an option, whatever program shows them.

use std::fmt;
use std::sync::OnceLock;

static SPELLING: OnceLock<fn(&str) -> String> = OnceLock::new();

/// An option that a message advises changing. It displays under the library's name for it, such as
/// `` `max_memory` ``, unless the program has its own [spelling](Self::spell_with).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setting(pub(crate) &'static str);

impl Setting {
    /// Has every message name options as this program's users know them: as flags, say, or as
    /// controls on a page. The function gets the library's name. Only the first call counts.
    pub fn spell_with(spelling: fn(&str) -> String) {
        SPELLING.get_or_init(|| spelling);
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match SPELLING.get() {
            Some(spell) => formatter.write_str(&spell(self.0)),
            None => write!(formatter, "`{}`", self.0),
        }
    }
}
