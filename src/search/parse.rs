//! From a pattern's tokens to its syntax.
//!
//! ```text
//! pattern    = chain { ("|" | "||" | ";") chain }
//! chain      = node [ either ]
//! node       = ( "(" chain ")" | ["!"] ["@"] ( label { "|" label } | "~" name ) | "=" name ) [ "=" name ]
//! either     = all { ("|" | "||") all }
//! all        = condition { ["&"] condition }
//! condition  = ("!" | "?") condition | "[" either "]" | "(" either ")" | relation node
//!            | "<..." "{" chain { ";" chain } "}"
//! ```

use std::ops::Range;

use super::description::{Description, Label, regex};
use super::lexer::{Token, tokens};
use super::relation::{Place, Relation, Step};
use super::syntax::{Condition, Node, Test, Variable};
use super::{PatternError, PatternMistake};

/// The parser and the evaluation recurse, but no deeper than this.
const MAX_DEPTH: usize = 100;

const A_NODE: &str = "a node here: a label, a /regular expression/ or `__`; a label with signs goes in double quotes";

type Parsed<T> = Result<T, PatternError>;

/// The pattern's first node, the number of its nodes, and its variables.
pub(super) fn parse(pattern: &str) -> Parsed<(Node, usize, Vec<Variable>)> {
    let (at, nodes, depth, is_negated, variables, bound) = Default::default();
    let mut parser =
        Parser { tokens: tokens(pattern)?, at, nodes, depth, is_negated, variables, bound };
    let mut chains = parser.alternatives(&["|", "||", ";"], Parser::chain)?;
    parser.take(";");
    if !matches!(parser.peek(0), Token::End) {
        return Err(parser.expected("a relation such as `<` here, or the end of the pattern"));
    }
    let root = if chains.len() == 1 {
        chains.remove(0)
    } else {
        let either = chains.into_iter().map(|chain| related(Step::Same, chain)).collect();
        Node {
            conditions: vec![Condition::Any(either)],
            ..parser.new_node(Test::Label(Description::any()))
        }
    };
    Ok((root, parser.nodes, parser.variables))
}

fn related(step: Step, node: Node) -> Condition {
    Condition::Related(
        Relation { step, is_converse: false, repeats: false, through: None },
        node.into(),
    )
}

struct Parser<'p> {
    tokens: Vec<(Token<'p>, Range<usize>)>,
    at: usize,
    nodes: usize,
    depth: usize,
    /// Whether this is the scope of a `!`.
    is_negated: bool,
    variables: Vec<Variable>,
    /// The variables that have a value here, whichever alternatives were taken before.
    bound: Vec<usize>,
}

impl<'p> Parser<'p> {
    fn peek(&self, ahead: usize) -> &Token<'p> {
        self.tokens.get(self.at + ahead).map_or(&Token::End, |(token, _)| token)
    }

    fn place(&self) -> Range<usize> {
        self.tokens[self.at.min(self.tokens.len() - 1)].1.clone()
    }

    fn expected(&self, what: &'static str) -> PatternError {
        match self.peek(0) {
            Token::Sign("%") => {
                PatternMistake::Unsupported("sister relations spelt with `%` and not `$`")
            }
            _ => PatternMistake::Expected(what),
        }
        .at(self.place())
    }

    fn is_at(&self, sign: &str) -> bool {
        matches!(self.peek(0), Token::Sign(next) if *next == sign)
    }

    fn take(&mut self, sign: &str) -> bool {
        let is_there = self.is_at(sign);
        self.at += usize::from(is_there);
        is_there
    }

    fn require(&mut self, sign: &str, what: &'static str) -> Parsed<()> {
        if self.take(sign) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// The first token from `ahead` on that is none of these signs.
    fn past(&self, ahead: usize, signs: &str) -> &Token<'p> {
        let is_other =
            |token: &&Token<'p>| !matches!(token, Token::Sign(sign) if signs.contains(sign));
        (ahead..).map(|ahead| self.peek(ahead)).find(is_other).unwrap_or(&Token::End)
    }

    fn starts_condition(&self, ahead: usize) -> bool {
        matches!(self.past(ahead, "!?[(&"), Token::Relation(..) | Token::Sign("<..."))
    }

    fn starts_node(&self, ahead: usize) -> bool {
        let first = self.past(ahead, "!@(");
        matches!(
            first,
            Token::Word(_) | Token::Quoted(_) | Token::Regex { .. } | Token::Sign("=" | "~")
        )
    }

    fn nested<T>(&mut self, part: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_DEPTH {
            return Err(PatternMistake::TooDeep(MAX_DEPTH).at(self.place()));
        }
        self.depth += 1;
        let parsed = part(self);
        self.depth -= 1;
        parsed
    }

    /// Parts between any of these signs. After them, a name is bound only if each part binds it.
    fn alternatives<T>(
        &mut self,
        signs: &[&str],
        part: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let is_of_conditions = self.starts_condition(0);
        let before = self.bound.clone();
        let mut parts = vec![part(self)?];
        while signs.iter().any(|sign| self.is_at(sign))
            && if is_of_conditions { self.starts_condition(1) } else { self.starts_node(1) }
        {
            self.at += 1;
            let by_others = std::mem::replace(&mut self.bound, before.clone());
            parts.push(part(self)?);
            self.bound.retain(|variable| by_others.contains(variable));
        }
        Ok(parts)
    }

    fn new_node(&mut self, test: Test) -> Node {
        self.nodes += 1;
        Node { id: self.nodes - 1, test, names: Vec::new(), conditions: Vec::new() }
    }

    /// A node and its conditions. All of them concern that first node.
    fn chain(&mut self) -> Parsed<Node> {
        let mut node = self.node()?;
        if self.starts_condition(0) {
            node.conditions.push(self.either()?);
        }
        Ok(node)
    }

    fn node(&mut self) -> Parsed<Node> {
        let mut node = if self.take("(") {
            let node = self.nested(Self::chain)?;
            self.require(")", "a relation or `)` here")?;
            node
        } else {
            let test = self.test()?;
            self.new_node(test)
        };
        while self.take("=") {
            let (variable, place) = self.variable(true)?;
            let name = self.variables[variable].name.clone();
            if self.is_negated {
                return Err(PatternMistake::NameUnderNegation(name).at(place));
            } else if self.bound.contains(&variable) {
                return Err(PatternMistake::RepeatedName(name).at(place));
            }
            self.bound.push(variable);
            node.names.push(variable);
        }
        Ok(node)
    }

    fn variable(&mut self, is_node: bool) -> Parsed<(usize, Range<usize>)> {
        let (&Token::Word(name), place) = (self.peek(0), self.place()) else {
            return Err(self.expected("a name here"));
        };
        self.at += 1;
        let known =
            self.variables.iter().position(|known| known.name == name && known.is_node == is_node);
        let variable = known.unwrap_or_else(|| {
            self.variables.push(Variable { name: name.into(), is_node, is_shared: false });
            self.variables.len() - 1
        });
        Ok((variable, place))
    }

    /// The name of a node that has been found by now.
    fn reference(&mut self) -> Parsed<usize> {
        let (variable, place) = self.variable(true)?;
        self.variables[variable].is_shared = true;
        if self.bound.contains(&variable) {
            Ok(variable)
        } else {
            Err(PatternMistake::UnknownName(self.variables[variable].name.clone()).at(place))
        }
    }

    fn test(&mut self) -> Parsed<Test> {
        if self.take("=") {
            return self.reference().map(Test::SameNode);
        }
        let start = self.at;
        let (is_negated, is_basic) = (self.take("!"), self.take("@"));
        if self.take("~") {
            return Ok(Test::SameLabel { variable: self.reference()?, is_basic, is_negated });
        }
        self.at = start;
        let mut description = self.description()?;
        while self.take("#") {
            let group = self.group(&description)?;
            description.groups.push(group);
        }
        Ok(Test::Label(description))
    }

    fn description(&mut self) -> Parsed<Description> {
        let is_basic = self.take("@");
        let (is_negated, is_basic) = (self.take("!"), self.take("@") || is_basic);
        let is_enclosed = self.take("(");
        let mut alternatives = vec![self.label()?];
        while self.is_at("|")
            && matches!(self.peek(1), Token::Word(_) | Token::Quoted(_) | Token::Regex { .. })
        {
            self.at += 1;
            alternatives.push(self.label()?);
        }
        if is_enclosed {
            self.require(")", "`)` here: `!` and `@` before a node concern only its label")?;
        }
        if self.is_at("|") && matches!(self.peek(1), Token::Sign("@" | "!")) && self.starts_node(1)
        {
            self.at += 1;
            return Err(
                self.expected("a label here: one `!` or `@` in front serves all the alternatives")
            );
        }
        Ok(Description { is_negated, is_basic, alternatives, ..Description::default() })
    }

    fn label(&mut self) -> Parsed<Label> {
        let label = match *self.peek(0) {
            Token::Word("__") => Label::Any,
            Token::Word("_ROOT_") => Label::Root,
            Token::Quoted("(") => Label::Exact("-LRB-".into()),
            Token::Quoted(")") => Label::Exact("-RRB-".into()),
            Token::Word(label) | Token::Quoted(label) => Label::Exact(label.into()),
            Token::Regex { source, flags } => {
                Label::Regex(regex(source, flags).map_err(|mistake| mistake.at(self.place()))?)
            }
            _ => return Err(self.expected(A_NODE)),
        };
        self.at += 1;
        Ok(label)
    }

    /// The rest of `#1%name`.
    fn group(&mut self, description: &Description) -> Parsed<(usize, usize)> {
        let groups = match &description.alternatives[..] {
            [Label::Regex(regex)] if !description.is_negated => regex.captures_len(),
            _ => 0,
        };
        let Some(group) = self.number().map(|group| group as usize).filter(|&group| group < groups)
        else {
            return Err(self.expected("the number of a group of one regular expression here"));
        };
        self.at += 1;
        self.require("%", "`%` and a name here")?;
        let known = self.variables.len();
        let (variable, place) = self.variable(false)?;
        self.variables[variable].is_shared |= variable < known;
        if !self.bound.contains(&variable) {
            if self.is_negated {
                return Err(PatternMistake::NameUnderNegation(
                    self.variables[variable].name.clone(),
                )
                .at(place));
            }
            self.bound.push(variable);
        }
        Ok((group, variable))
    }

    fn number(&self) -> Option<u32> {
        let Token::Word(digits) = self.peek(0) else { return None };
        digits.parse().ok()
    }

    fn either(&mut self) -> Parsed<Condition> {
        let mut parts = self.alternatives(&["|", "||"], Self::all)?;
        Ok(if parts.len() == 1 { parts.remove(0) } else { Condition::Any(parts) })
    }

    fn all(&mut self) -> Parsed<Condition> {
        let mut parts = vec![self.condition()?];
        while self.starts_condition(0) {
            parts.push(self.condition()?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Condition::All(parts) })
    }

    fn condition(&mut self) -> Parsed<Condition> {
        self.take("&");
        if self.take("!") {
            let outer = std::mem::replace(&mut self.is_negated, true);
            let inner = self.nested(Self::condition)?;
            self.is_negated = outer;
            return Ok(Condition::Not(inner.into()));
        }
        if self.take("?") {
            let before = self.bound.clone();
            let inner = self.nested(Self::condition)?;
            self.bound = before;
            return Ok(Condition::Optional(inner.into()));
        }
        for (opener, closer, what) in
            [("[", "]", "a relation or `]` here"), ("(", ")", "a relation or `)` here")]
        {
            if self.take(opener) {
                let inner = self.nested(Self::either)?;
                return self.require(closer, what).map(|()| inner);
            }
        }
        if self.take("<...") {
            return self.all_children();
        }
        let relation = self.relation()?;
        Ok(Condition::Related(relation, self.node()?.into()))
    }

    /// The rest of `<... { DT ; NN }`.
    fn all_children(&mut self) -> Parsed<Condition> {
        self.require("{", "`{` and the children here")?;
        let mut parts = Vec::new();
        let nth = |earlier: &[Condition]| Step::Child(Place::Nth(earlier.len() as u32 + 1));
        while parts.is_empty() || (self.take(";") && !self.is_at("}")) {
            let child = self.nested(Self::chain)?;
            parts.push(related(nth(&parts), child));
        }
        self.require("}", "`;` or `}` here")?;
        let one_more = self.new_node(Test::Label(Description::any()));
        parts.push(Condition::Not(related(nth(&parts), one_more).into()));
        Ok(Condition::All(parts))
    }

    /// A relation, with its number or the description of its chain.
    fn relation(&mut self) -> Parsed<Relation> {
        let Token::Relation(sign, mut relation) = self.peek(0).clone() else {
            return Err(self.expected("a relation such as `<` here"));
        };
        self.at += 1;
        if matches!(sign, "<+" | ">+" | ".+" | ",+") {
            let closer = [("(", ")"), ("[", "]")].into_iter().find(|(opener, _)| self.take(opener));
            relation.through = Some(self.description()?);
            if let Some((_, closer)) = closer {
                self.require(
                    closer,
                    "a closing bracket here: a chain is described by labels alone",
                )?;
            }
        // A number with no node after it is a word: `CD < 1990`.
        } else if let Some(number) = self.number().filter(|_| {
            self.starts_node(1) && !matches!(self.peek(1), Token::Sign("=")) || self.is_glued()
        }) {
            relation.step = match sign {
                _ if number == 0 => return Err(self.expected("a number from 1 here")),
                "<" | ">" => Step::Child(Place::Nth(number)),
                "<-" | ">-" => Step::Child(Place::NthLast(number)),
                "<<<" => Step::Leaf(Place::Nth(number)),
                "<<<-" => Step::Leaf(Place::NthLast(number)),
                _ => {
                    return Err(self.expected("a node here: only `<`, `>` and `<<<` take a number"));
                }
            };
            self.at += 1;
        }
        Ok(relation)
    }

    /// Whether no space comes before the next token.
    fn is_glued(&self) -> bool {
        self.tokens[self.at - 1].1.end == self.place().start
    }
}
