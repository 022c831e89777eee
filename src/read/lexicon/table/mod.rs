//! Lexicons in rows and columns, with or without a header.

use super::form::is_comment;
use super::{Reader, SAMPLE_LINES, order_name};
use crate::diagnostic::Diagnostic;
use crate::read::LexiconOrder;
use crate::read::cells::{Cells, MAX_LINES_IN_ROW, QuoteError, Quotes, unclosed_quote};
use crate::read::features::with_features;
use crate::read::number::{self, Weight};
use crate::read::source::{Place, Report, Source, Span, quote};

mod columns;

use self::columns::{Columns, Layout};

/// The rows of a table that have something in them.
struct Rows<'a, I> {
    source: &'a Source,
    lines: I,
    cells: Cells,
}

impl<'a, I: Iterator<Item = (u32, &'a str)> + Clone> Rows<'a, I> {
    /// Puts the next row in `cells`, and returns its number and its first line.
    fn next(&mut self, report: &mut Report) -> Option<(u32, &'a str)> {
        loop {
            let (number, line) = self.lines.next()?;
            let delimiter = self.cells.delimiter();
            if is_comment(line.trim_start_matches(' ')) || line.starts_with("sep=") && number == 1 {
                continue;
            }
            if delimiter == b' ' {
                let tagged = line
                    .trim()
                    .rsplit_once('/')
                    .filter(|_| !line.trim().contains(char::is_whitespace));
                let words: Vec<&str> = match tagged {
                    Some((word, tag)) => vec![word, tag],
                    None => fields_before_comment(line),
                };
                let _ = self.cells.split(&words.join(" "), Quotes::Literal);
            } else if let Err(QuoteError::Open(offset)) = self.cells.split(line, Quotes::Lenient) {
                // A lone `"` is a word, and many programs write TSV without any quoting.
                let is_word = line[offset + 1..]
                    .trim_start_matches(' ')
                    .bytes()
                    .next()
                    .is_none_or(|next| next == delimiter);
                if is_word || !self.continue_row(line) {
                    let _ = self.cells.split(line, Quotes::Literal);
                    if !is_word && delimiter != b'\t' {
                        let Diagnostic { message, suggestion, .. } = unclosed_quote();
                        report.error(
                            self.source.at(&line[offset..=offset]),
                            message,
                            suggestion.unwrap_or_default(),
                        );
                        continue;
                    }
                }
            }
            if self.cells.width() > 0 {
                return Some((number, line));
            }
        }
    }

    /// Splits a row whose quoted cell runs on to later lines, if they close it.
    fn continue_row(&mut self, first: &'a str) -> bool {
        let mut lines = self.lines.clone();
        let has_open_quote = |(_, line): &(u32, &str)| line.split('"').count() % 2 == 0;
        let Some((_, last)) = lines.by_ref().take(MAX_LINES_IN_ROW).find(has_open_quote) else {
            return false;
        };
        let row = self.source.get(self.source.span(first).to(self.source.span(last)));
        let is_row = self.cells.split(row, Quotes::Strict).is_ok()
            && !self.cells.iter().any(|cell| cell.contains('\n') && cell.contains('\t'));
        if is_row {
            self.lines = lines;
        }
        is_row
    }
}

/// A `#` before a number or nothing is the treebank's tag or its word.
fn fields_before_comment(line: &str) -> Vec<&str> {
    let mut fields: Vec<&str> = line.split_whitespace().collect();
    let is_comment = |pair: &[&str]| pair[0] == "#" && number::parse(pair[1]).is_none();
    fields
        .truncate(fields.windows(2).skip(2).position(is_comment).map_or(fields.len(), |at| at + 2));
    if fields.len() > 2 && fields.ends_with(&["#"]) && number::parse(fields[0]).is_none() {
        fields.pop();
    }
    fields
}

impl<'a> Reader<'a, '_> {
    pub(super) fn table(&mut self, delimiter: u8) -> String {
        let source = self.source;
        let open = || Rows { source, lines: source.lines(), cells: Cells::new(delimiter) };
        let (mut rows, mut sample, mut unheard) = (open(), Vec::new(), Report::default());
        while let Some((_, line)) = rows.next(&mut unheard).filter(|_| sample.len() < SAMPLE_LINES)
        {
            let cells = rows.cells.iter().take(rows.cells.width());
            sample.push((line, cells.map(String::from).collect::<Vec<_>>()));
        }
        let (skipped, layout) = self.layout(&sample);
        // Where commas are decimal, cells end in semicolons, and points stand between thousands.
        let numbers = || {
            sample
                .iter()
                .flat_map(|(_, cells)| cells)
                .filter(|cell| cell.contains('.') && number::parse(cell).is_some())
        };
        let has_counts = matches!(
            layout,
            Layout::Headed(Columns { weight: Some((_, true)), .. })
                | Layout::Bare { has_counts: true, .. }
        );
        self.points_group = delimiter == b';'
            && numbers().all(|cell| number::is_grouped(cell, '.'))
            && (has_counts || numbers().any(|cell| cell != "1.000"));
        let mut rows = open();
        (0..skipped).for_each(|_| _ = rows.next(self.report));
        while let Some(at) = rows.next(self.report) {
            let cells = &rows.cells;
            match &layout {
                Layout::Headed(columns) => self.headed_row(cells, columns, at),
                Layout::ByCategory(categories) => self.row_of_words(cells, categories, at),
                &Layout::Bare { order, first, has_counts, has_weights } => {
                    let count = has_counts.then(|| self.weight(cells.get(0), true, at.1));
                    let mut rest = cells.iter().take(cells.width()).skip(first);
                    let first = rest.next().unwrap_or_default();
                    if first.is_empty() || rest.clone().next().is_none() {
                        self.incomplete_row(
                            at.1,
                            first.is_empty() == (order == LexiconOrder::WordFirst),
                        );
                    } else if order == LexiconOrder::WordFirst {
                        self.word_row(first, rest, count, at);
                    } else {
                        self.category_row(first, rest, count, has_weights, at);
                    }
                }
            }
        }
        match layout {
            Layout::Headed(_) => "lexicon table with a header".into(),
            Layout::ByCategory(_) => "lexicon table with a column for each category".into(),
            Layout::Bare { order, .. } => format!("lexicon table, {}", order_name(order)),
        }
    }

    /// The place of a cell, or else of its row.
    fn place(&self, cell: &str, line: &'a str) -> Place<'a> {
        let Span { start, end } = self.source.span(line);
        let found = line.rfind(cell).map(|at| start + at as u32);
        self.source.place(
            found.map_or(Span { start, end }, |start| Span {
                start,
                end: start + cell.len() as u32,
            }),
        )
    }

    fn weight(&mut self, cell: &str, is_count: bool, line: &'a str) -> Weight {
        if cell.contains('.') && (is_count || self.points_group) && number::is_grouped(cell, '.') {
            let is_thousands = self.points_group || number::parse(cell).is_none();
            if !std::mem::replace(&mut self.has_noted_points, true) {
                let (whole, other) = (
                    cell.replace('.', ""),
                    if is_thousands { "a decimal point" } else { "standing between thousands" },
                );
                let value = if is_thousands {
                    whole.as_str()
                } else {
                    cell.trim_end_matches('0').trim_end_matches('.')
                };
                let note = Diagnostic::note(format!("{} is read as {value}", quote(cell))).suggest(
                    format!(
                        "if the point is meant as {other}, write {}",
                        if is_thousands {
                            cell.trim_end_matches('0').replace('.', ",")
                        } else {
                            whole.clone()
                        }
                    ),
                );
                self.report.add(self.place(cell, line), note);
            }
            if is_thousands {
                return self.weight(&cell.replace('.', ""), is_count, line);
            }
        }
        // Finding the cell in its line is worth the time only for an error.
        let is_sound = number::parse(cell).is_some_and(|value| value > 0.0 && value.is_finite());
        let place = if is_sound || line.len() > 4096 {
            self.source.at(line)
        } else {
            self.place(cell, line)
        };
        match is_count {
            _ if cell.is_empty() => Weight::Absent,
            true => number::count(cell, place, self.report),
            false => Weight::Written(number::checked(cell, place, self.report)),
        }
    }

    fn incomplete_row(&mut self, line: &'a str, lacks_word: bool) {
        let (message, fix) = match lacks_word {
            true => ("this row has no word", "add one; a word that is a comma needs quotes: \",\""),
            false => {
                ("this row has no category", "add one, or begin the line with # to leave it out")
            }
        };
        self.report.error(self.source.at(line), message, fix);
    }

    fn add_all(&mut self, word: &str, categories: &str, weight: Weight, at: (u32, &'a str)) {
        let word = if matches!(word, "ε" | "ϵ" | "∅") { "" } else { word };
        let mentioned = self.mentioned;
        mentioned.categories(categories).for_each(|category| self.add(word, category, weight, at));
    }

    fn headed_row(&mut self, cells: &Cells, columns: &Columns, at: (u32, &'a str)) {
        let (word, last) = (cells.get(columns.word), columns.width - 1);
        // Two exports joined end to end repeat the header.
        if word == columns.word_heading
            && cells.get(columns.categories[0]) == columns.category_heading
        {
            return;
        }
        // Cells past the header's end continue its last column: `snow,N,V` or `N,snow,sky`.
        let extra = (columns.width..cells.width())
            .map(|column| cells.get(column))
            .filter(|cell| !cell.is_empty());
        let more_of = |continues: bool| extra.clone().filter(move |_| continues);
        let categories = columns
            .categories
            .iter()
            .map(|&column| cells.get(column))
            .filter(|cell| !cell.is_empty());
        let categories = categories.chain(more_of(columns.categories.contains(&last)));
        if word.is_empty() || categories.clone().next().is_none() {
            return self.incomplete_row(at.1, word.is_empty());
        }
        let is_weight_last = columns.weight.is_some_and(|(column, _)| column == last);
        if is_weight_last && extra.clone().next().is_some()
            || columns.categories.contains(&last)
                && extra.clone().any(|cell| number::parse(cell).is_some())
        {
            let fix =
                "give each column a heading, such as `weight`; put quotes around a decimal comma";
            return self.report.error(
                self.source.at(at.1),
                "this row has more cells than the header",
                fix,
            );
        }
        let weight = columns.weight.map_or(Weight::Absent, |(column, is_count)| {
            self.weight(cells.get(column), is_count, at.1)
        });
        let is_list = columns.lists_words && word.contains(char::is_alphabetic);
        let words = word
            .split(|c| is_list && ",;|".contains(c))
            .map(str::trim)
            .filter(|word| !word.is_empty());
        let words = words.chain(more_of(columns.word == last));
        if !super::lines::may_cross(words.clone().count(), || {
            categories.clone().map(|cell| self.mentioned.categories(cell).count()).sum()
        }) {
            return self.long_lists(at.1);
        }
        if !columns.features.is_empty() {
            // Without quotes, `NUM=sg, PER=3` in the last column spills past the header's end.
            let spilt = more_of(columns.features.contains(&(last, None))).map(|cell| (None, cell));
            let features =
                columns.features.iter().map(|(at, name)| (name.as_deref(), cells.get(*at)));
            let (features, mentioned) = (features.chain(spilt), self.mentioned);
            for category in categories.flat_map(|cell| mentioned.categories(cell)) {
                let category = with_features(category, features.clone());
                words.clone().for_each(|word| self.add_all(word, &category, weight, at));
            }
            return;
        }
        for word in words {
            categories.clone().for_each(|cell| self.add_all(word, cell, weight, at));
        }
    }

    fn row_of_words(&mut self, cells: &Cells, categories: &[String], at: (u32, &'a str)) {
        if cells.width() > categories.len() {
            let fix = "put each word under its category";
            return self.report.error(
                self.source.at(at.1),
                "this row has more cells than the header",
                fix,
            );
        }
        for (word, category) in cells.iter().zip(categories).filter(|(word, _)| !word.is_empty()) {
            self.add(word, category, Weight::Absent, at);
        }
    }

    /// `snow,N,V`, `snow,N,0.7,V,0.3`, or BitPar's counts: `snow<tab>N 7<tab>V 3`.
    fn word_row<'c>(
        &mut self,
        word: &str,
        cells: impl Iterator<Item = &'c str>,
        count: Option<Weight>,
        at: (u32, &'a str),
    ) {
        let mut cells = cells.filter(|cell| !cell.is_empty()).peekable();
        let is_number = |cell: &&str| number::parse(cell).is_some();
        while let Some(cell) = cells.next() {
            if cell.split_whitespace().nth(1).filter(is_number).is_some()
                && !self.mentioned.has(cell)
            {
                let mut parts = cell.split_whitespace().peekable();
                while let Some(category) = parts.next() {
                    let weight =
                        self.weight(parts.next_if(is_number).unwrap_or_default(), true, at.1);
                    self.add(word, category, weight, at);
                }
            } else {
                let written = cells.next_if(|next| is_number(next) && !self.mentioned.has(next));
                let weight =
                    count.unwrap_or_else(|| self.weight(written.unwrap_or_default(), false, at.1));
                self.add_all(word, cell, weight, at);
            }
        }
    }

    /// `N,snow,sky`, `N,snow,0.7`, or after a count: `1 Proper Sir Lancelot`.
    fn category_row<'c>(
        &mut self,
        category: &str,
        mut cells: impl Iterator<Item = &'c str>,
        count: Option<Weight>,
        has_weights: bool,
        at: (u32, &'a str),
    ) {
        if let Some(count) = count {
            let words: Vec<&str> = cells.take_while(|cell| !cell.starts_with("# ")).collect();
            self.add(words.join(" ").trim(), category, count, at);
        } else if has_weights {
            let (word, weight) =
                (cells.next().unwrap_or_default(), cells.next().unwrap_or_default());
            if word.is_empty() || cells.next().is_some() {
                let fix = "write a category, a word and a weight, as in the other rows";
                return self.report.error(
                    self.source.at(at.1),
                    "this row has other columns than the rest",
                    fix,
                );
            }
            let weight = self.weight(weight, false, at.1);
            self.add(word, category, weight, at);
        } else {
            cells
                .filter(|word| !word.is_empty())
                .for_each(|word| self.add(word, category, Weight::Absent, at));
        }
    }
}
