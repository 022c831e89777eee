//! The lines that version 2 adds: a grammar's latent classes.

use super::{Fields, Outcome, Reader, mistake};
use crate::grammar::canonical_word;
use crate::latent::{Form, PLAIN};

impl<'t> Reader<'t, '_> {
    pub(super) fn latent_line(&mut self, keyword: &'t str, fields: &mut Fields<'t>) -> Outcome<'t> {
        match keyword {
            "latent" => {
                let category = self.unrefined(fields)?;
                let packed = self.packed(fields)?;
                fitting(&packed, self.latent.add_classes(category, &packed))
            }
            "like" => {
                let (category, (_, symbol)) = (self.unrefined(fields)?, self.refined(fields)?);
                self.latent.share_classes(category, symbol);
                Ok(())
            }
            "kind" => {
                let ((tag, _), _name) = (self.refined(fields)?, fields.expect("a name")?);
                self.kinds += 1;
                fields.for_each("a word", |text, _| {
                    self.latent.set_kind(tag, self.known_word(text)?, self.kinds);
                    Ok(())
                })
            }
            "seen" => {
                let (count, (tag, _)) = (count(fields)?, self.refined(fields)?);
                let (text, packed) = (fields.expect("a word")?, self.packed(fields)?);
                self.known_word(text)?;
                let text = canonical_word(text);
                let find = |text: &str| self.words.get(&*text.replace(' ', "\u{2009}")).copied();
                let form = Form::new(&text, find);
                fitting(&packed, self.latent.add_entry(tag, form, count, &packed))
            }
            _ => {
                let (count, parent) = (count(fields)?, self.refined(fields)?.1);
                let left = if keyword == "binary" { self.refined(fields)?.1 } else { PLAIN };
                let (right, packed) = (self.refined(fields)?.1, self.packed(fields)?);
                fitting(&packed, self.latent.add_rule([parent, left, right], count, &packed))
            }
        }
    }

    /// A category that has no classes yet.
    fn unrefined(&mut self, fields: &mut Fields<'t>) -> Outcome<'t, usize> {
        let name = fields.expect("a category")?;
        let category = self.declared(name)?.id.index();
        match self.latent.symbol(category) {
            PLAIN => Ok(category),
            _ => mistake(name, format!("{name} has its latent classes already")),
        }
    }

    /// A category that has classes, and its symbol.
    fn refined(&mut self, fields: &mut Fields<'t>) -> Outcome<'t, (usize, u32)> {
        let name = fields.expect("a category")?;
        let category = self.declared(name)?.id.index();
        match self.latent.symbol(category) {
            PLAIN => mistake(name, format!("no `latent` line above gives {name} its classes")),
            symbol => Ok((category, symbol)),
        }
    }

    fn known_word(&self, text: &'t str) -> Outcome<'t, u32> {
        let missing = || mistake(text, format!("no `word` line above has {text}"));
        self.words.get(text).map_or_else(missing, |&word| Ok(word))
    }

    /// A field for each grammar of the product. The first `latent` line says how many there are.
    fn packed(&self, fields: &mut Fields<'t>) -> Outcome<'t, Vec<&'t str>> {
        let grammars = match self.latent.refinements() {
            0 => fields.rest.clone().count().max(1),
            known => known,
        };
        (0..grammars).map(|_| fields.expect("the shares of one more grammar")).collect()
    }
}

fn count<'t>(fields: &mut Fields<'t>) -> Outcome<'t, f32> {
    let field = fields.expect("a count")?;
    match field.parse::<u32>() {
        Ok(count @ 1..) => Ok(count as f32),
        _ => mistake(field, "expected a whole number from 1 up"),
    }
}

fn fitting<'t>(packed: &[&'t str], outcome: Result<(), usize>) -> Outcome<'t> {
    outcome.or_else(|index| mistake(packed[index], "these shares do not fit the latent classes"))
}
