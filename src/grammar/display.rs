//! Grammars and rules as text that reads back.

use std::fmt;

use super::{Grammar, Rule, Symbol};

impl fmt::Display for Rule<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} ->", self.grammar.name(self.lhs()))?;
        for &symbol in self.rhs() {
            let name = self.grammar.name(symbol);
            match symbol {
                Symbol::Category(_) => write!(formatter, " {name}")?,
                Symbol::Word(_) if name.contains('\'') => write!(formatter, " \"{name}\"")?,
                Symbol::Word(_) => write!(formatter, " '{name}'")?,
            }
        }
        Ok(())
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for &start in self.starts() {
            writeln!(formatter, "%start {}", self.name(start))?;
        }
        for rule in self.rules() {
            if self.is_weighted() {
                writeln!(formatter, "{rule} [{}]", rule.weight())?;
            } else {
                writeln!(formatter, "{rule}")?;
            }
        }
        Ok(())
    }
}
