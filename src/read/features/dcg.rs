//! Prolog's definite clause grammars: `s --> np(Num), vp(Num).`
//!
//! A nonterminal is a category whose features `1`, `2` and so on are its arguments.

use foldhash::HashMap;

use super::cursor::{Cursor, Fault};
use super::prolog::{Form, Term, Terms, is_at_full_stop, skip_layout};
use super::structure::{Scope, integer};
use super::{FeatureFile, FeatureReader, Part, WrittenRule};
use crate::diagnostic::Diagnostic;
use crate::features::{Atom, AtomId, Cell, Heap, Kind, Ref};
use crate::grammar::nfc;
use crate::read::number::Weight;
use crate::read::source::{Report, quote};
use crate::sorting::Order;

/// The most rules that the alternatives of one clause may multiply out to.
const MAX_ALTERNATIVES: usize = 10_000;

pub(super) fn read<'a>(
    reader: &mut FeatureReader,
    file: &mut FeatureFile<'a>,
    report: &mut Report,
) {
    let source = file.source;
    let clauses = clauses(Cursor::new(&source.text, reader.max_nesting), file, report);
    let bodies: Vec<_> = clauses.iter().map(|terms| alternatives(terms)).collect();
    // As in Prolog, `np` is not `np(X)`. A name that never has arguments needs no features to say so.
    let mut has_arguments = HashMap::<&str, bool>::default();
    for (terms, bodies) in clauses.iter().zip(&bodies) {
        for &goal in bodies.iter().flatten().flatten() {
            if terms[goal].form == Form::Compound {
                *has_arguments.entry(&terms[goal].name).or_default() |=
                    !terms[goal].parts.is_empty();
            }
        }
    }
    for (terms, bodies) in clauses.iter().zip(bodies) {
        let rules = bodies.and_then(|bodies| {
            bodies.iter().map(|goals| rule(reader, terms, goals, &has_arguments)).collect()
        });
        match rules {
            Ok::<Vec<_>, _>(rules) => file.rules.extend(rules),
            Err(fault) => file.complain(fault, report),
        }
    }
    for (_, line) in source.lines() {
        if let Some(written) = line.strip_prefix("%start ").map(str::trim) {
            match reader.category(written) {
                Ok((name, category)) => {
                    let graph = reader.graph(&[category]);
                    reader.starts.push((name, graph));
                    file.starts
                        .extend(written.split('(').next().map(|name| name.trim_matches('\'')));
                }
                Err(fault) => file.complain(fault, report),
            }
        }
    }
}

/// The terms of each grammar rule, with the whole rule last.
fn clauses<'a>(
    mut cursor: Cursor<'a>,
    file: &FeatureFile<'a>,
    report: &mut Report,
) -> Vec<Vec<Term<'a>>> {
    let (mut terms, mut rules, mut has_skipped) = (Terms::new(), Vec::new(), false);
    loop {
        crate::watch::checkpoint();
        skip_layout(&mut cursor);
        if cursor.peek().is_none() {
            return rules;
        }
        let start = cursor;
        let clause = terms.clause(&mut cursor).and_then(|clause| {
            let end = cursor;
            skip_layout(&mut cursor);
            let fix = "put commas between the parts of a rule, and a full stop at its end";
            let fault = || end.fault("a comma or a full stop should come here", fix);
            is_at_full_stop(cursor).then_some(clause).ok_or_else(fault)
        });
        while cursor.peek().is_some() && !is_at_full_stop(cursor) {
            cursor.take(cursor.peek().map_or(0, char::len_utf8));
        }
        let is_rule = cursor.since(start).contains("-->");
        cursor.eat(".");
        match clause.map(|clause| (terms.all[clause].name.as_str(), &terms.all[clause].parts[..])) {
            Ok(("-->", [_, _])) => rules.push(std::mem::take(&mut terms.all)),
            Ok((":-", &[directive])) => declare_operators(&mut terms, directive),
            Err(fault) if is_rule => file.complain(fault, report),
            _ if std::mem::replace(&mut has_skipped, true) => {}
            _ => {
                let warning = Diagnostic::warning("clauses that are no grammar rules are left out")
                    .suggest("a grammar rule has the arrow -->, as in: n(sg) --> [dog].");
                report.add(file.source.at(start.fault("", "").at), warning);
            }
        }
    }
}

fn declare_operators(terms: &mut Terms, directive: usize) {
    let Term { name, parts, .. } = &terms.all[directive];
    if let ("op", &[priority, kind, names]) = (name.as_str(), &parts[..])
        && let Ok(priority) = terms.all[priority].name.parse()
    {
        let is_list = matches!(terms.all[names].form, Form::List { .. });
        let names = if is_list { terms.all[names].parts.clone() } else { vec![names] };
        let kind = terms.all[kind].name.clone();
        for name in names {
            terms.declare(priority, &kind, terms.all[name].name.clone());
        }
    }
}

/// The rules that a clause stands for once `;` is multiplied out, each as its head and its goals.
fn alternatives<'a>(terms: &[Term<'a>]) -> Result<Vec<Vec<usize>>, Fault<'a>> {
    let whole = &terms[terms.len() - 1];
    let (head, body) = (whole.parts[0], whole.parts[1]);
    let fix = "write a rule as: s --> np(Num), vp(Num).";
    match (&terms[head].form, terms[head].name.as_str()) {
        (Form::Compound, ",") => {
            return Err(Fault::new(terms[head].text, "pushback is not supported", fix));
        }
        (Form::Compound, _) => {}
        _ => {
            return Err(Fault::new(
                terms[head].text,
                "a rule's head is a name that starts small",
                fix,
            ));
        }
    }
    // Each has the goals so far, and those still to come with the next one last.
    let (mut done, mut open) = (Vec::new(), vec![(vec![head], vec![body])]);
    while let Some((mut goals, mut rest)) = open.pop() {
        while let Some(goal) = rest.pop() {
            let term = &terms[goal];
            match (&term.form, term.name.as_str(), &term.parts[..]) {
                (Form::Compound, ",", &[first, second]) => rest.extend([second, first]),
                (Form::Compound, ";" | "|", &[first, second]) => {
                    if (done.len() + open.len()) * (1 + (goals.len() + rest.len()) / 100)
                        >= MAX_ALTERNATIVES
                    {
                        let message =
                            format!("this rule has more than {MAX_ALTERNATIVES} alternatives");
                        return Err(Fault::new(
                            whole.text,
                            message,
                            "give a part a name of its own",
                        ));
                    }
                    open.push((goals.clone(), [&rest[..], &[second]].concat()));
                    rest.push(first);
                }
                _ => goals.push(check_goal(term).map(|()| goal)?),
            }
        }
        done.push(goals);
    }
    Ok(done)
}

/// Refuses what only a running Prolog could do.
fn check_goal<'a>(term: &Term<'a>) -> Result<(), Fault<'a>> {
    let in_arguments = "say it with arguments, and give each word a rule: n(sg) --> [dog].";
    let (message, fix) = match (&term.form, term.name.as_str(), term.parts.len()) {
        (Form::Braces, ..) => ("Prolog goals in {braces} are not supported", in_arguments),
        (Form::Compound, "!", 0) => {
            ("the cut (!) is not supported", "remove it: every reading is found")
        }
        (Form::Compound, "\\+", 1) => ("negation (\\+) is not supported", in_arguments),
        (Form::Compound, "->", 2) => ("if-then-else (->) is not supported", in_arguments),
        (Form::Compound, "call", 1..) => ("call//N is not supported", in_arguments),
        (Form::Compound, "=" | "\\=" | "==" | "is" | "<" | ">", 2) => {
            ("Prolog goals are not supported", in_arguments)
        }
        (Form::Variable, ..) => (
            "a variable cannot stand for a category",
            "a category's name starts with a small letter",
        ),
        (Form::Number, ..) => ("a number is no category", "put a word in brackets, as [3]"),
        (Form::List { has_tail: true }, ..) => {
            ("a list of words has no tail", "write it as [the, dog]")
        }
        _ => return Ok(()),
    };
    Err(Fault::new(term.text, message, fix))
}

fn rule<'a>(
    reader: &mut FeatureReader,
    terms: &[Term<'a>],
    goals: &[usize],
    has_arguments: &HashMap<&str, bool>,
) -> Result<WrittenRule<'a>, Fault<'a>> {
    reader.heap.clear();
    let mut scope = Scope::new(&mut reader.heap);
    let (mut categories, mut rhs) = (Vec::new(), Vec::new());
    for term in goals.iter().map(|&goal| &terms[goal]) {
        match term.form {
            Form::String => {
                let letters = term.name.chars().filter(|letter| !letter.is_whitespace());
                rhs.extend(letters.map(|letter| Part::Word(letter.into())));
            }
            Form::List { .. } => {
                for word in term.parts.iter().map(|&part| &terms[part]) {
                    if word.form == Form::Variable
                        || !word.parts.is_empty()
                        || word.name.trim().is_empty()
                    {
                        let message = format!("{} is no word", quote(word.text));
                        let fix = "give each word a rule, with quotes if it has a capital: ['Kim']";
                        return Err(Fault::new(word.text, message, fix));
                    }
                    rhs.push(Part::Word(word.name.clone()));
                }
            }
            _ => {
                categories.push(nonterminal(&mut scope, terms, term, has_arguments[&*term.name]));
                rhs.push(Part::Category(nfc(&term.name).into_owned(), term.text));
            }
        }
    }
    rhs.remove(0);
    let (lhs, text) = (nfc(&terms[goals[0]].name).into_owned(), terms[terms.len() - 1].text);
    Ok(WrittenRule { lhs, rhs, shape: reader.shape(&categories), weight: Weight::Absent, text })
}

/// Reads a nonterminal that stands alone.
pub(super) fn category<'a>(
    reader: &mut FeatureReader,
    cursor: &mut Cursor<'a>,
) -> Result<(String, Ref), Fault<'a>> {
    let mut terms = Terms::new();
    let whole = terms.clause(cursor)?;
    let (terms, term) = (&terms.all, &terms.all[whole]);
    if term.form != Form::Compound {
        return Err(Fault::new(term.text, "this is no nonterminal", "write one as n(sg)"));
    }
    let category =
        nonterminal(&mut Scope::new(&mut reader.heap), terms, term, !term.parts.is_empty());
    Ok((nfc(&term.name).into_owned(), category))
}

fn nonterminal(scope: &mut Scope, terms: &[Term], term: &Term, counts_arguments: bool) -> Ref {
    let mut cells = vec![Cell { feature: AtomId::NAME, value: scope.symbol(&term.name).into() }];
    if counts_arguments {
        let arity = scope.heap.atoms.intern(Atom::Integer(term.parts.len().to_string().into()));
        cells.push(Cell { feature: AtomId::ARITY, value: arity.into() });
    }
    for (&argument, number) in term.parts.iter().zip(1..) {
        let feature = scope.symbol(&usize::to_string(&number));
        cells.push(Cell { feature, value: value(scope, terms, argument) });
    }
    cells.order_by_key(|cell| cell.feature);
    scope.heap.add(Kind::Structure, &cells)
}

/// Puts a term in the heap.
fn value(scope: &mut Scope, terms: &[Term], top: usize) -> Ref {
    // A term's parts lie just before it, so all of it is one run.
    let first_part = |&term: &usize| terms[term].parts.first().copied();
    let first = std::iter::successors(Some(top), first_part).last().unwrap_or(top);
    let mut values: Vec<Ref> = Vec::new();
    for term in &terms[first..=top] {
        let mut parts: Vec<Ref> = term.parts.iter().map(|part| values[part - first]).collect();
        let compound = |heap: &mut Heap, functor: AtomId, parts: &[Ref]| {
            heap.sequence(Kind::Term, std::iter::once(functor.into()).chain(parts.iter().copied()))
        };
        values.push(match term.form {
            Form::Variable if term.name == "_" => scope.heap.variable(None),
            Form::Variable => scope.variable(&term.name),
            Form::Number if let Some(integer) = integer(&term.name) => {
                scope.heap.atoms.intern(integer).into()
            }
            Form::List { has_tail } => {
                let tail = parts.pop_if(|_| has_tail).unwrap_or(AtomId::NIL.into());
                let cons = |rest, member| compound(scope.heap, AtomId::CONS, &[member, rest]);
                parts.into_iter().rfold(tail, cons)
            }
            _ if parts.is_empty() => scope.symbol(&term.name).into(),
            _ => {
                let functor = scope.symbol(&term.name);
                compound(scope.heap, functor, &parts)
            }
        });
    }
    values[top - first]
}
