//! Random feature grammars, and their readings by plain enumeration. Nothing is packed or
//! remembered, and no code is shared with the library.

use std::collections::BTreeMap;

use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

/// Only the last has empty rules, and a unit rule leads to a later one, so there is no cycle.
const NAMES: [&str; 4] = ["S", "A", "B", "E"];

#[derive(Clone, Debug)]
enum Written {
    Atom(&'static str),
    Variable(usize),
    Structure(BTreeMap<&'static str, Written>),
}

#[derive(Clone, Debug)]
enum Symbol {
    Word(&'static str),
    Category(usize, Written),
}

/// Each rule is its mother, then its right side.
pub struct RandomGrammar(Vec<Vec<Symbol>>);

fn structure(random: &mut ChaCha8Rng, depth: usize) -> Written {
    let mut features = BTreeMap::new();
    for feature in ["F", "G", "H"] {
        let value = match random.random_range(0..14) {
            0..2 => Written::Atom(["a", "b"][random.random_range(0..2)]),
            2..5 => Written::Variable(random.random_range(0..3)),
            5 if depth < 2 => structure(random, depth + 1),
            _ => continue,
        };
        features.insert(feature, value);
    }
    if depth == 0 && random.random_ratio(1, 10) {
        let name = if random.random() { Written::Atom("A") } else { Written::Variable(3) };
        features.insert("*slash*", Written::Structure([("*type*", name)].into()));
    }
    Written::Structure(features)
}

impl Written {
    fn text(&self) -> String {
        match self {
            Self::Atom(atom) => atom.to_string(),
            Self::Variable(number) => format!("?v{number}"),
            Self::Structure(features) if features.contains_key("*type*") => {
                features["*type*"].text()
            }
            Self::Structure(features) => {
                let plain = features.iter().filter(|(name, _)| **name != "*slash*");
                let plain: Vec<String> =
                    plain.map(|(name, it)| format!("{name}={}", it.text())).collect();
                let gap =
                    features.get("*slash*").map_or(String::new(), |gap| format!("/{}", gap.text()));
                format!("[{}]{gap}", plain.join(", "))
            }
        }
    }
}

impl RandomGrammar {
    pub fn new(seed: u64) -> Self {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut rules = Vec::new();
        for lhs in 0..NAMES.len() {
            for number in 0..4 {
                let length = [1, 1, 2, 2, 3][random.random_range(0..5)];
                let mut backbone: Vec<Option<usize>> = (0..length)
                    .map(|_| random.random_ratio(3, 4).then(|| random.random_range(0..4)))
                    .collect();
                let solid: Vec<_> = backbone.iter().filter(|it| **it != Some(3)).collect();
                if lhs == 3 {
                    backbone = if number == 0 { Vec::new() } else { vec![None] };
                } else if number == 0
                    || solid.is_empty()
                    || matches!(solid[..], [Some(only)] if *only <= lhs)
                {
                    backbone = vec![None];
                }
                // Rules with one backbone are the hard case for counting.
                for _ in 0..random.random_range(1..=2) {
                    let symbols = std::iter::once(Some(lhs)).chain(backbone.iter().copied());
                    let symbol = |name: Option<usize>| match name {
                        Some(name) => Symbol::Category(name, structure(random, 0)),
                        None => Symbol::Word(["x", "y"][random.random_range(0..2)]),
                    };
                    rules.push(symbols.map(symbol).collect());
                }
            }
        }
        Self(rules)
    }

    pub fn text(&self) -> String {
        let symbol = |symbol: &Symbol| match symbol {
            Symbol::Word(word) => format!("'{word}'"),
            Symbol::Category(name, features) => format!("{}{}", NAMES[*name], features.text()),
        };
        let rule = |rule: &Vec<Symbol>| {
            let rhs: Vec<String> = rule[1..].iter().map(symbol).collect();
            format!("{} -> {}\n", symbol(&rule[0]), rhs.join(" "))
        };
        "# dialect: fcfg\n%start S\n".to_owned() + &self.0.iter().map(rule).collect::<String>()
    }

    /// Each reading's brackets, and the atoms among its constituents' features.
    pub fn readings(&self, words: &[&str]) -> Vec<(String, Vec<Value>)> {
        let mut readings = Vec::new();
        for derivation in self.derivations(0, words) {
            let (mut store, mut categories) = (Store::default(), Vec::new());
            let root = self.apply(&derivation, &mut store, &mut categories).unwrap()[0];
            let start = store.add(Node::Structure(BTreeMap::new()));
            if store.unify(root, start) {
                readings.push((
                    derivation.brackets,
                    categories.iter().map(|&it| store.atoms(it)).collect(),
                ));
            }
        }
        readings
    }

    /// One derivation for each distinct sequence of local trees.
    fn derivations(&self, name: usize, words: &[&str]) -> Vec<Derivation> {
        let mut distinct = BTreeMap::new();
        for (index, rule) in self.0.iter().enumerate() {
            if !matches!(rule[0], Symbol::Category(lhs, _) if lhs == name) {
                continue;
            }
            for (brackets, daughters) in self.sequences(&rule[1..], words) {
                let brackets = format!("({}{brackets})", NAMES[name]);
                let mut derivation =
                    Derivation { rule: index, daughters, brackets, identity: String::new() };
                let mut store = Store::default();
                if let Some(local) = self.apply(&derivation, &mut store, &mut Vec::new()) {
                    let mut seen = Vec::new();
                    let local: String = local.iter().map(|&it| store.text(it, &mut seen)).collect();
                    let below: String =
                        derivation.daughters.iter().map(|it| &*it.identity).collect();
                    derivation.identity = format!("{}{local}<{below}>", derivation.brackets);
                    distinct.entry(derivation.identity.clone()).or_insert(derivation);
                }
            }
        }
        distinct.into_values().collect()
    }

    fn sequences(&self, symbols: &[Symbol], words: &[&str]) -> Vec<(String, Vec<Derivation>)> {
        let Some((first, rest)) = symbols.split_first() else {
            return if words.is_empty() { vec![(String::new(), Vec::new())] } else { Vec::new() };
        };
        let least = |symbols: &[Symbol]| {
            symbols.iter().filter(|it| !matches!(it, Symbol::Category(3, _))).count()
        };
        let mut found = Vec::new();
        for split in least(&symbols[..1])..(words.len() + 1).saturating_sub(least(rest)) {
            let heads: Vec<(String, Option<Derivation>)> = match first {
                Symbol::Word(word) if words[..split] == [*word] => vec![(word.to_string(), None)],
                Symbol::Word(_) => Vec::new(),
                Symbol::Category(name, _) => (self.derivations(*name, &words[..split]).into_iter())
                    .map(|it| (it.brackets.clone(), Some(it)))
                    .collect(),
            };
            let tails =
                if heads.is_empty() { Vec::new() } else { self.sequences(rest, &words[split..]) };
            for ((text, head), (more, tail)) in
                heads.iter().flat_map(|head| tails.iter().map(move |it| (head, it)))
            {
                found.push((format!(" {text}{more}"), head.iter().chain(tail).cloned().collect()));
            }
        }
        found
    }

    /// Unifies a whole derivation. Returns the top rule's categories, and lists every constituent's.
    fn apply(
        &self,
        derivation: &Derivation,
        store: &mut Store,
        all: &mut Vec<usize>,
    ) -> Option<Vec<usize>> {
        let variables: Vec<usize> = (0..4).map(|_| store.add(Node::Variable)).collect();
        let categories = self.0[derivation.rule].iter().filter_map(|symbol| match symbol {
            Symbol::Category(_, features) => Some(store.written(features, &variables)),
            Symbol::Word(_) => None,
        });
        let categories: Vec<usize> = categories.collect();
        all.push(categories[0]);
        for (&wanted, daughter) in categories[1..].iter().zip(&derivation.daughters) {
            let found = self.apply(daughter, store, all)?[0];
            store.unify(wanted, found).then_some(())?;
        }
        Some(categories)
    }
}

#[derive(Clone)]
struct Derivation {
    rule: usize,
    daughters: Vec<Derivation>,
    brackets: String,
    identity: String,
}

#[derive(Clone)]
enum Node {
    Variable,
    SameAs(usize),
    Atom(&'static str),
    Structure(BTreeMap<&'static str, usize>),
}

#[derive(Default)]
struct Store(Vec<Node>);

impl Store {
    fn add(&mut self, node: Node) -> usize {
        self.0.push(node);
        self.0.len() - 1
    }

    fn written(&mut self, value: &Written, variables: &[usize]) -> usize {
        let node = match value {
            Written::Variable(number) => return variables[*number],
            Written::Atom(atom) => Node::Atom(atom),
            Written::Structure(features) => Node::Structure(
                features.iter().map(|(name, it)| (*name, self.written(it, variables))).collect(),
            ),
        };
        self.add(node)
    }

    fn find(&self, node: usize) -> usize {
        if let Node::SameAs(other) = self.0[node] { self.find(other) } else { node }
    }

    fn unify(&mut self, one: usize, other: usize) -> bool {
        let (one, other) = (self.find(one), self.find(other));
        match (self.0[one].clone(), self.0[other].clone()) {
            _ if one == other => {}
            (Node::Variable, _) => self.0[one] = Node::SameAs(other),
            (_, Node::Variable) => self.0[other] = Node::SameAs(one),
            (Node::Atom(a), Node::Atom(b)) => return a == b,
            (Node::Structure(a), Node::Structure(b)) => {
                self.0[one] = Node::Structure(a.clone().into_iter().chain(b.clone()).collect());
                self.0[other] = Node::SameAs(one);
                return a.contains_key("*slash*") == b.contains_key("*slash*")
                    && a.iter()
                        .all(|(name, &it)| b.get(name).is_none_or(|&same| self.unify(it, same)));
            }
            _ => return false,
        }
        true
    }

    /// The same text for values that are the same up to the names of variables.
    fn text(&self, node: usize, seen: &mut Vec<usize>) -> String {
        let node = self.find(node);
        if let Some(number) = seen.iter().position(|&it| it == node) {
            return format!("#{number}");
        }
        match &self.0[node] {
            Node::Atom(atom) => atom.to_string(),
            Node::Structure(features) => {
                seen.push(node);
                let inside: String = features
                    .iter()
                    .map(|(name, &it)| format!("{name}={},", self.text(it, seen)))
                    .collect();
                format!("[{inside}]")
            }
            _ => {
                seen.push(node);
                "?".to_owned()
            }
        }
    }

    fn atoms(&self, category: usize) -> Value {
        let Node::Structure(features) = &self.0[self.find(category)] else { unreachable!() };
        let atom = |(name, &value): (&&str, &usize)| match self.0[self.find(value)] {
            Node::Atom(atom) => Some((name.to_string(), json!(atom))),
            _ => None,
        };
        Value::Object(features.iter().filter_map(atom).collect())
    }
}
