//! Random programs that clingo finds safe and can ground.
//!
//! Predicates are ranked. Only those of a lower rank than the head give values to a rule's
//! variables, which keeps the grounding finite whatever loops the other literals close.

use fastrand::Rng;
use itertools::Itertools;

/// What a program may use beyond the paper's fragment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    Show,
    Const,
    Anonymous,
    Pool,
    Chain,
    Abs,
    Power,
    Conditional,
    BoundedChoice,
    Count,
    Extreme,
    Compound,
    Classical,
    Minimize,
    Spelling,
    /// A choice's element and an aggregate of the body use one name for their local variables.
    Reuse,
    /// Several comparisons of one variable, with and without a minus sign.
    Bounds,
    /// Every program may have loops, through its aggregates and conditions too.
    Recursion,
    Disjunction,
    /// Rules add to the input.
    DerivedInput,
    /// `#show` prints terms that look like outputs.
    ShownTerm,
    /// Conditions, `not` and comparisons in heads.
    OddHead,
    /// Bitwise operators, and any exponent.
    Bits,
    /// Comparisons as elements of a set.
    CountedComparison,
}

use Construct::*;

impl Construct {
    pub const ALL: [Self; 24] = [
        Show,
        Const,
        Anonymous,
        Pool,
        Chain,
        Abs,
        Power,
        Conditional,
        BoundedChoice,
        Count,
        Extreme,
        Compound,
        Classical,
        Minimize,
        Spelling,
        Reuse,
        Bounds,
        Recursion,
        Disjunction,
        DerivedInput,
        ShownTerm,
        OddHead,
        Bits,
        CountedComparison,
    ];
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Input,
    Private,
    Output,
}

#[derive(Clone, Copy)]
pub struct Predicate {
    pub name: &'static str,
    pub arity: usize,
    pub role: Role,
}

const RANKED: [(&str, usize, Role); 9] = [
    ("e", 1, Role::Input),
    ("g", 2, Role::Input),
    ("aux", 1, Role::Private),
    ("p", 1, Role::Output),
    ("-p", 1, Role::Output),
    ("t", 0, Role::Private),
    ("q", 1, Role::Output),
    ("r", 0, Role::Output),
    ("-r", 0, Role::Output),
];
const PLAIN: [&str; 10] = ["0", "1", "1", "2", "2", "3", "-1", "-2", "a", "b"];
const COMPOUND: [&str; 16] = [
    "\"a\"", "\"B\"", "\"\"", "()", "(1,)", "(1,a)", "-(1,a)", "-()", "f(1)", "f(a)", "-f(1)", "f(1,a)", "h(0)", "-a",
    "#inf", "#sup",
];
const RELATIONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

type Variables<'a> = &'a [&'static str];

pub struct Generator {
    pub random: Rng,
    pub predicates: Vec<Predicate>,
    /// If not, the program is tight and has no private recursion.
    pub loops: bool,
    constructs: Vec<Construct>,
    /// The rank of the head of the rule being written.
    rank: usize,
}

impl Generator {
    pub fn new(seed: u64, constructs: Vec<Construct>) -> Self {
        let mut random = Rng::with_seed(seed);
        let predicates = RANKED
            .into_iter()
            .filter(|(name, ..)| constructs.contains(&Classical) || !name.starts_with('-'))
            .map(|(name, arity, role)| Predicate { name, arity, role })
            .collect();
        let loops = random.usize(..4) == 0
            || constructs.contains(&Recursion)
            || constructs.contains(&Disjunction)
            || constructs.contains(&OddHead);
        Self { random, predicates, loops, constructs, rank: 0 }
    }

    pub fn has(&self, construct: Construct) -> bool {
        self.constructs.contains(&construct)
    }

    pub fn with_role(&self, role: Role) -> Vec<Predicate> {
        self.predicates.iter().copied().filter(|predicate| predicate.role == role).collect()
    }

    pub fn one_in(&mut self, cases: usize) -> bool {
        self.random.usize(..cases) == 0
    }

    fn uses(&mut self, construct: Construct, cases: usize) -> bool {
        self.has(construct) && self.one_in(cases)
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())].clone()
    }

    fn several(&mut self, most: usize, mut make: impl FnMut(&mut Self) -> String) -> Vec<String> {
        (0..self.random.usize(1..=most)).map(|_| make(self)).collect()
    }

    pub fn value(&mut self) -> &'static str {
        if self.uses(Bounds, 2) {
            self.pick(&["a", "b", "-a"])
        } else if self.uses(Compound, 2) {
            self.pick(&COMPOUND)
        } else {
            self.pick(&PLAIN)
        }
    }

    fn leaf(&mut self, variables: Variables<'_>) -> String {
        match self.random.usize(..12) {
            0..8 if !variables.is_empty() => self.pick(variables),
            8 => self.pick(&["n", "n", "k"]),
            _ if self.uses(Const, 2) => self.pick(&["c", "d"]),
            _ => self.value(),
        }
        .to_owned()
    }

    fn term(&mut self, variables: Variables<'_>) -> String {
        let [x, y] = [(); 2].map(|()| self.leaf(variables));
        let small = self.pick(&["1", "2", "2", "3", "-1", "-2", "0", "n"]);
        match self.random.usize(..16) {
            _ if self.uses(Pool, 4) => format!("({x};{y})"),
            _ if self.uses(Bits, 3) => {
                let operator = self.pick(&["&", "?", "^", "&3?", "^1&"]);
                self.pick(&[format!("{x}{operator}{y}"), format!("~{x}"), format!("({small})**({x}\\3)")])
            }
            _ if self.uses(Abs, 3) => self.pick(&[format!("|{x}|"), format!("|{x}-{small}|"), format!("-|{x}|")]),
            _ if self.uses(Power, 3) => format!("{x}**{}", self.pick(&["0", "1", "2", "2", "3", "-1"])),
            _ if self.uses(Compound, 5) => self.pick(&[format!("f({x})"), format!("({x},{y})"), format!("-f({x})")]),
            0 => format!("{x}{}{y}", self.pick(&["+", "-", "*", "/", "\\"])),
            1 => format!("{x}{}{small}", self.pick(&["+", "-", "*"])),
            2 => format!("{x}{}{small}", self.pick(&["/", "\\"])),
            3 => format!("({x}-3){}{small}", self.pick(&["/", "\\"])),
            4 => format!("-{x}"),
            5 => format!("({small}..{})", self.pick(&["1", "2", "n"])),
            _ => x,
        }
    }

    /// A negated chain may only have terms that clingo cannot find undefined before grounding.
    fn link(&mut self, variables: Variables<'_>) -> String {
        let x = self.pick(&[variables, variables, &["n"]].concat());
        let divisor = variables.first().unwrap_or(&"2");
        let computed =
            [format!("{x}+1"), format!("3/{divisor}"), format!("-{x}"), format!("(1..{x})"), format!("({x};1)")];
        if self.random.bool() { self.leaf(variables) } else { self.pick(&computed) }
    }

    fn relation(&mut self) -> &'static str {
        if self.uses(Spelling, 2) { self.pick(&["<>", "=="]) } else { self.pick(&RELATIONS) }
    }

    fn sign(&mut self) -> &'static str {
        self.pick(&["", "", "", "not ", "not ", "not not "])
    }

    fn atom(&mut self, predicate: Predicate, variables: Variables<'_>, in_body: bool) -> String {
        let arguments = |own: &mut Self| {
            let argument = |_| match own.has(Compound) && own.one_in(3) {
                nested if in_body && own.uses(Anonymous, 2) => if nested { "f(_)" } else { "_" }.to_owned(),
                _ => own.term(variables),
            };
            (0..predicate.arity).map(argument).join(",")
        };
        match predicate.arity {
            0 => predicate.name.to_owned(),
            _ if self.uses(Pool, 4) => format!("{}({};{})", predicate.name, arguments(self), arguments(self)),
            _ => format!("{}({})", predicate.name, arguments(self)),
        }
    }

    /// A predicate that a literal of the current rule may be about.
    fn needed(&mut self, positive: bool) -> Predicate {
        let allowed = |(rank, predicate): &(usize, &Predicate)| {
            *rank < self.rank || self.loops || (!positive && predicate.role == Role::Output)
        };
        let options = self.predicates.iter().enumerate().filter(allowed).map(|(_, predicate)| *predicate).collect_vec();
        match self.predicates.get(self.rank).copied() {
            Some(head) if self.loops && self.one_in(3) => head,
            _ => self.pick(&options),
        }
    }

    fn signed_atom(&mut self, variables: Variables<'_>, blanks: bool) -> String {
        let sign = self.sign();
        let predicate = self.needed(sign.is_empty());
        // clingo calls `_` unsafe in a classically negated atom under `not`.
        format!("{sign}{}", self.atom(predicate, variables, blanks && !predicate.name.starts_with('-')))
    }

    fn literal(&mut self, variables: Variables<'_>) -> String {
        if self.uses(Chain, 2) {
            let sign = self.sign();
            let [x, y, z] = [(); 3].map(|()| if sign == "not " { self.link(variables) } else { self.term(variables) });
            format!("{sign}{x} {} {y} {} {z}", self.relation(), self.relation())
        } else if self.uses(Spelling, 6) {
            format!("{}{}", self.sign(), self.pick(&["#true", "#false"]))
        } else if self.one_in(3) {
            let sign = if self.has(Chain) { self.sign() } else { "" };
            format!("{sign}{} {} {}", self.term(variables), self.relation(), self.term(variables))
        } else {
            self.signed_atom(variables, true)
        }
    }

    /// Mostly such as a symbol passes, since it is greater than every integer.
    fn bounds(&mut self, variables: Variables<'_>) -> Vec<String> {
        let Some(last) = variables.last().filter(|_| self.has(Bounds) && !self.one_in(3)) else { return Vec::new() };
        let bound = |own: &mut Self, sign: &str| {
            let side = format!("{sign}{}", if own.one_in(6) { own.pick(variables) } else { last });
            let limit = own.pick(&["-5", "-3", "-2", "0", "1", "n", "-n", "k", "n/2", "(0..1)", "a"]);
            match own.random.usize(..10) {
                0 => format!("{side} {} {limit}", own.relation()),
                1 => format!("not {side} < {limit}"),
                2 => format!("{limit} <= {side}"),
                3 if variables[0] != *last => format!("{side} >= {}", variables[0]),
                _ => format!("{side} > {limit}"),
            }
        };
        let signs = self.pick(&[&["", "-"][..], &["", "-"], &["-", "--", ""], &["-"], &[""]]);
        signs.iter().map(|sign| bound(self, sign)).collect()
    }

    /// A literal that gives a new variable finitely many values.
    fn binder(&mut self, new: &str, known: Variables<'_>) -> String {
        let lower = self.predicates[..self.rank].iter().filter(|predicate| predicate.arity == 1).copied().collect_vec();
        let name = self.pick(&lower).name;
        match self.random.usize(..12) {
            _ if self.uses(Anonymous, 4) => self.pick(&[format!("g({new},_)"), format!("g(_,{new})")]),
            _ if self.uses(Compound, 8) => self.pick(&[format!("{name}(f({new}))"), format!("{name}(-{new})")]),
            0 => format!("{new} = {}..{}", self.pick(&["-1", "0", "1"]), self.pick(&["1", "2", "n"])),
            1 => format!("{new} = {}", self.term(known)),
            2 => format!("{name}({})", self.pick(&[format!("{new}+1"), format!("2*{new}"), format!("1-{new}")])),
            3 if !known.is_empty() => format!("g({},{new})", known[0]),
            _ => format!("{name}({new})"),
        }
    }

    /// `subject : condition`, perhaps with a local variable.
    fn element(&mut self, globals: Variables<'_>, subject: impl Fn(&mut Self, Variables<'_>) -> String) -> String {
        let (mut variables, mut condition) = (globals.to_vec(), Vec::new());
        if !self.one_in(4) {
            condition.push(self.binder("Z", globals));
            variables.extend(["Z", "Z"]);
        }
        if condition.is_empty() || self.one_in(2) || self.has(Recursion) {
            condition.push(self.literal(&variables));
        }
        condition.extend(self.bounds(&variables));
        format!("{} : {}", subject(self, &variables), condition.join(", "))
    }

    fn tuples(&mut self, globals: Variables<'_>) -> String {
        let tuple = |own: &mut Self, variables: Variables<'_>| own.several(2, |own| own.term(variables)).join(",");
        self.several(2, |own| own.element(globals, tuple)).join("; ")
    }

    fn guarded(&mut self, aggregate: &str, mut bound: impl FnMut(&mut Self) -> String) -> String {
        match self.random.usize(..5) {
            0 => format!("{} {aggregate} {}", bound(self), bound(self)),
            1 => format!("{} {} {aggregate}", bound(self), self.relation()),
            2 => format!("{} {} {aggregate} {} {}", bound(self), self.relation(), self.relation(), bound(self)),
            _ => format!("{aggregate} {} {}", self.relation(), bound(self)),
        }
    }

    fn counted(&mut self, aggregate: &str) -> String {
        self.guarded(aggregate, |own| {
            if own.uses(Const, 3) { "c" } else { own.pick(&["0", "1", "1", "1", "2", "2", "-1"]) }.to_owned()
        })
    }

    fn body_part(&mut self, variables: Variables<'_>) -> String {
        if self.uses(Conditional, 2) {
            self.element(variables, Self::literal)
        } else if self.uses(CountedComparison, 2) {
            let element = |own: &mut Self, variables: Variables<'_>| match own.random.bool() {
                true => format!("{} {} {}", own.leaf(variables), own.relation(), own.leaf(variables)),
                false => own.signed_atom(variables, false),
            };
            let set = format!("{{ {} }}", self.several(3, |own| own.element(variables, element)).join("; "));
            self.counted(&set)
        } else if self.uses(Count, 2) {
            let aggregate = if self.one_in(3) {
                let atom = |own: &mut Self, variables: Variables<'_>| own.signed_atom(variables, false);
                format!("{{ {} }}", self.several(2, |own| own.element(variables, atom)).join("; "))
            } else {
                format!("#count {{ {} }}", self.tuples(variables))
            };
            format!("{}{}", self.sign(), self.counted(&aggregate))
        } else if self.uses(Extreme, 2) {
            let aggregate = format!("{} {{ {} }}", self.pick(&["#min", "#max"]), self.tuples(variables));
            format!("{}{}", self.sign(), self.guarded(&aggregate, |own| own.term(variables)))
        } else {
            self.literal(variables)
        }
    }

    fn head(&mut self, variables: Variables<'_>) -> String {
        let Some(predicate) = self.predicates.get(self.rank).copied() else { return String::new() };
        let may_choose = predicate.role == Role::Output || self.loops;
        if may_choose && self.uses(BoundedChoice, 2) {
            let atom = |own: &mut Self, variables: Variables<'_>| own.atom(predicate, variables, false);
            let element =
                |own: &mut Self| if own.one_in(3) { atom(own, variables) } else { own.element(variables, atom) };
            let choice = format!("{{ {} }}", self.several(2, element).join("; "));
            return if self.one_in(5) { choice } else { self.counted(&choice) };
        }
        let atom = self.atom(predicate, variables, false);
        if self.uses(OddHead, 2) {
            let own_atom = |own: &mut Self, variables: Variables<'_>| own.atom(predicate, variables, false);
            let disjunct = |own: &mut Self| match own.random.usize(..6) {
                0 => format!("{} {} {}", own.term(variables), own.relation(), own.term(variables)),
                1 => format!("{} {}", own.pick(&["not", "not not"]), own_atom(own, variables)),
                2 => own_atom(own, variables),
                _ => own.element(variables, own_atom),
            };
            return self.several(2, disjunct).join(" ; ");
        }
        if self.uses(Disjunction, 2) {
            // A predicate of a lower rank could feed values back, and the grounding would not end.
            let higher = self.predicates[self.rank..].to_vec();
            let rival = |own: &mut Self| {
                let predicate = own.pick(&higher);
                own.atom(predicate, variables, false)
            };
            return format!("{atom} ; {}", self.several(2, rival).join(" ; "));
        }
        if may_choose && self.one_in(3) { format!("{{ {atom} }}") } else { atom }
    }

    /// One whose outcome is likely to depend on which values its local variable takes.
    fn plain_aggregate(&mut self, variables: Variables<'_>) -> String {
        let binder = self.binder("Z", variables);
        let count = self.pick(&[format!("#count {{ Z : {binder} }}"), format!("{{ e(Z) : {binder} }}")]);
        let aggregate = match self.random.usize(..5) {
            0 => format!("{} {{ Z : {binder} }} {} 1", self.pick(&["#min", "#max"]), self.relation()),
            1 => return format!("e(Z) : {binder}"),
            _ => format!("{count} {}", self.pick(&[">= 1", ">= 1", "= 1", ">= 2", "= 0"])),
        };
        format!("{}{aggregate}", self.sign())
    }

    /// Sometimes with a second element, which clingo may drop before it counts them.
    fn lone_choice(&mut self, predicate: Predicate, variables: Variables<'_>) -> String {
        let atom = |own: &mut Self, variables: Variables<'_>| own.atom(predicate, variables, false);
        let pair = format!("g(Z,{})", self.pick(&[variables, &["_", "V"]].concat()));
        let element = match self.random.usize(..3) {
            0 => format!("{} : {pair}", atom(self, &["Z"])),
            _ => self.element(variables, atom),
        };
        let second = self.pick(&["", "", "", "", "", "", "; r", "; r : e(1/0)"]);
        format!("{{ {element}{second} }}")
    }

    fn rule_at(&mut self, rank: usize) -> String {
        self.rank = rank;
        let names = if self.has(Spelling) { ["X'", "_Y"] } else { ["X", "I"] };
        let variables = &names[..self.pick(&[0, 1, 1, 1, 2])];
        let mut body = Vec::new();
        for (place, new) in variables.iter().enumerate() {
            body.push(if self.uses(Extreme, 4) {
                format!("{new} = {} {{ Z : {} }}", self.pick(&["#min", "#max"]), self.binder("Z", &variables[..place]))
            } else {
                self.binder(new, &variables[..place])
            });
        }
        let least = usize::from(rank == self.predicates.len() || !self.constructs.is_empty() && self.one_in(2));
        for _ in 0..self.pick(&[0, 1, 1, 2]).max(least) {
            body.push(self.body_part(variables));
        }
        body.extend(self.bounds(variables));
        let head = match self.predicates.get(rank).copied() {
            Some(predicate) if predicate.role == Role::Output && self.has(Reuse) && !self.one_in(4) => {
                let place = self.random.usize(..=body.len());
                body.insert(place, self.plain_aggregate(variables));
                self.lone_choice(predicate, variables)
            }
            _ => self.head(variables),
        };
        // A comma would continue a condition.
        let separator = if [Conditional, Spelling, Reuse].into_iter().any(|own| self.has(own)) { "; " } else { ", " };
        if body.is_empty() { format!("{head}.") } else { format!("{head} :- {}.", body.join(separator)) }
    }

    /// One rank past the last stands for a constraint.
    pub fn rule(&mut self) -> String {
        let rank = self.random.usize(2..=self.predicates.len());
        self.rule_at(rank)
    }

    pub fn rules(&mut self) -> Vec<String> {
        let first = if self.random.bool() { vec![2, 3] } else { vec![3] };
        let mut rules = first.into_iter().map(|rank| self.rule_at(rank)).collect_vec();
        rules.extend(self.several(3, Self::rule));
        rules
    }

    pub fn shows(&self) -> String {
        self.with_role(Role::Output).iter().map(|shown| format!("#show {}/{}.", shown.name, shown.arity)).join(" ")
    }

    /// The statements that are not rules.
    pub fn directives(&mut self) -> String {
        let mut lines = Vec::new();
        if self.has(Spelling) {
            lines.push("#program base. #defined e/1. %* p(7). %* nested *% p(8). *%".to_owned());
        }
        if self.has(Const) {
            let value = self.pick(&["c+1", "-c", "a", "f(c)", "c/2"]);
            lines.push(format!("#const d = {value}. #const c = {}.", self.random.i32(0..3)));
        }
        if self.has(Minimize) {
            let options = ["#minimize { 1,X : p(X) }.", "#maximize { X@2 : q(X); 1 : r }.", ":~ p(X), not r. [1@1,X]"];
            lines.push(self.pick(&options).to_owned());
        }
        if self.has(DerivedInput) {
            let options =
                ["g(Y,X) :- g(X,Y).", "e(X) :- g(X,_).", "{ e(1) }.", "e(Y) :- e(X), g(X,Y).", "e(2) :- not r."];
            lines.push(self.pick(&options).to_owned());
        }
        if self.has(ShownTerm) {
            let options =
                ["#show q(X) : aux(X).", "#show p(X+1) : p(X).", "#show r : not t.", "#show q(1;2) : r, not q(1)."];
            lines.push(format!("{} {}", self.pick(&options), self.shows()));
        }
        if self.has(Show) {
            lines.push(self.shows());
        }
        lines.join("\n")
    }
}
