//! Programs with aggregates, over the inputs `e/1`, `g/2`, `n` and `k`, and near copies of them.

use fastrand::Rng;
use itertools::Itertools;

/// Repeated, negative, zero and symbolic weights.
const WEIGHTS: [&str; 8] = ["1", "1", "2", "2", "3", "0", "-1", "c"];
const ITEMS: [&str; 4] = ["1", "2", "0", "c"];
const FUNCTIONS: [&str; 8] = ["#count", "#count", "#sum", "#sum", "#sum", "#sum+", "#min", "#max"];
const RELATIONS: [&str; 6] = ["<", "<=", "=", "!=", ">=", ">"];
pub const OUTPUTS: [&str; 3] = ["a", "b", "t"];

#[derive(Clone)]
struct Element {
    tuple: Vec<&'static str>,
    condition: Vec<&'static str>,
}

#[derive(Clone)]
struct Aggregate {
    function: &'static str,
    elements: Vec<Element>,
    sign: &'static str,
    relation: &'static str,
    bound: &'static str,
    lower: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    /// `b(Y) :- e(Y), aggregate.`
    Test,
    /// The same, where the aggregate is about `b`.
    Loop,
    Constraint,
    /// `t(N) :- N = aggregate.`
    Value,
    /// The same through a private predicate, and arithmetic.
    Helper,
    Head,
    /// `{ a(X) : condition } bound.`
    Choice,
    Cost,
}

#[derive(Clone)]
pub struct Program {
    rules: Vec<(Use, Aggregate)>,
}

pub struct Input {
    n: i32,
    k: &'static str,
    /// The arguments of `e` and of `g`.
    pub atoms: [Vec<Vec<String>>; 2],
}

fn pick<T: Copy>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())]
}

impl Input {
    pub fn new(random: &mut Rng) -> Self {
        let items = (0..random.usize(..=3)).map(|_| vec![pick(random, &ITEMS).to_owned()]).unique().collect();
        let pair = |random: &mut Rng| [pick(random, &ITEMS), pick(random, &WEIGHTS)].map(str::to_owned).to_vec();
        let pairs = (0..random.usize(..=4)).map(|_| pair(random)).unique().collect();
        Self { n: random.i32(-1..=3), k: pick(random, &WEIGHTS), atoms: [items, pairs] }
    }

    pub fn facts(&self) -> String {
        let atoms = ["e", "g"]
            .iter()
            .zip(&self.atoms)
            .flat_map(|(name, all)| all.iter().map(move |own| format!("{name}({}).", own.join(","))));
        format!("#const n = {}. #const k = {}. {}", self.n, self.k, atoms.format(" "))
    }

    pub fn placeholders(&self) -> String {
        format!("n = {} and k = {}", self.n, self.k)
    }
}

impl Element {
    fn new(random: &mut Rng, usage: Use) -> Self {
        let has_global = matches!(usage, Use::Test | Use::Loop);
        let binder =
            pick(random, &["g(X,W)", "g(X,W)", "g(X,W)", "g(W,X)", "e(X), e(W)", "e(X), W = X", "X = 1..n, W = X-2"]);
        let filters: &[_] = match usage {
            Use::Loop => &["b(X)", "b(X)", "b(W)", "not b(X)"],
            Use::Head | Use::Choice => &["e(X)", "not e(X)", "W > 0", "X != W"],
            _ => &["a(X)", "a(X)", "a(X)", "not a(X)", "e(X)", "W > 0", "W != 0", "a(W)", "not not a(X)"],
        };
        let mut condition = vec![binder];
        condition.extend(
            (0..pick(random, &[0, 1, 1, 1, 2]).max(usize::from(usage == Use::Loop))).map(|_| pick(random, filters)),
        );
        condition.extend((has_global && random.bool()).then(|| pick(random, &["X = Y", "X != Y", "X < Y", "W <= Y"])));
        Self { tuple: Self::tuple(random, usage), condition }
    }

    fn tuple(random: &mut Rng, usage: Use) -> Vec<&'static str> {
        let weight = pick(
            random,
            &["W", "W", "W", "W", "1", "1", "X", "2", "-1", "0", "c", "-W", "2*W", "W+1", "n", "k", "1..2", "(W;1)"],
        );
        let keys: &[&[_]] = &[&["X"], &["X"], &["X"], &[], &["X", "W"], &["f(X)"], &["X", "c"], &["c"], &["X+1"]];
        let is_empty = usage != Use::Cost && random.usize(..40) == 0;
        if is_empty { Vec::new() } else { [&[weight][..], pick(random, keys)].concat() }
    }
}

impl Aggregate {
    fn new(random: &mut Rng, usage: Use) -> Self {
        Self {
            function: pick(random, &FUNCTIONS),
            elements: (0..pick(random, &[1, 1, 1, 2, 2, 3])).map(|_| Element::new(random, usage)).collect(),
            sign: pick(random, &["", "", "", "not ", "not not "]),
            relation: pick(random, &RELATIONS),
            bound: Self::bound(random),
            lower: (random.usize(..5) == 0).then(|| Self::bound(random)),
        }
    }

    fn bound(random: &mut Rng) -> &'static str {
        pick(random, &["0", "1", "2", "3", "n", "n", "n", "n+1", "k", "k+1", "-1", "c", "#sup", "100", "1..2"])
    }

    fn elements(&self, write: impl Fn(String, String) -> String) -> String {
        self.elements.iter().map(|own| write(own.tuple.join(","), own.condition.join(", "))).join("; ")
    }

    fn guarded(&self, core: &str) -> String {
        let lower = self.lower.map(|lower| format!("{lower} <= ")).unwrap_or_default();
        format!("{lower}{core} {} {}", self.relation, self.bound)
    }

    fn rule(&self, usage: Use, number: usize) -> String {
        let core =
            format!("{}{{ {} }}", self.function, self.elements(|tuple, condition| format!("{tuple} : {condition}")));
        match usage {
            Use::Test | Use::Loop => format!("b(Y) :- e(Y), {}{}.", self.sign, self.guarded(&core)),
            Use::Constraint => format!(":- a(_), {}{}.", self.sign, self.guarded(&core)),
            Use::Value => format!("t(N) :- N = {core}."),
            Use::Helper => {
                format!("h{number}(N) :- {core} = N. t(N+1) :- h{number}(N), N {} {}.", self.relation, self.bound)
            }
            Use::Head => {
                let elements = self.elements(|tuple, condition| format!("{tuple} : a(X) : {condition}"));
                format!("{}.", self.guarded(&format!("{}{{ {elements} }}", self.function)))
            }
            Use::Choice => format!(
                "{}.",
                self.guarded(&format!("{{ {} }}", self.elements(|_, condition| format!("a(X) : {condition}"))))
            ),
            Use::Cost => {
                // The guard's parts serve as the direction and the priority.
                let word = if self.sign == "not " { "#maximize" } else { "#minimize" };
                let priority = pick(&mut Rng::with_seed(self.bound.len() as u64), &["0", "1", "n", "X", self.bound]);
                let priced = |tuple: String, condition| {
                    let (weight, rest) = tuple.split_at(tuple.find(',').unwrap_or(tuple.len()));
                    format!("{weight}@{priority}{rest} : {condition}")
                };
                format!("{word}{{ {} }}.", self.elements(priced))
            }
        }
    }

    /// A change that keeps the meaning only sometimes.
    fn change(&mut self, random: &mut Rng, usage: Use) {
        let place = random.usize(..self.elements.len());
        match random.usize(..11) {
            0 => self.function = pick(random, &FUNCTIONS),
            1 => self.relation = pick(random, &RELATIONS),
            2 => self.bound = Self::bound(random),
            3 => self.elements[place].tuple = Element::tuple(random, usage),
            4 => self.elements.iter_mut().for_each(|own| own.tuple.push("c")),
            5 => self.elements[place].tuple.push(pick(random, &["X", "W", "c"])),
            6 => self.elements[place].tuple.truncate(1),
            7 => self.elements[place].condition.push(pick(random, &["W != 0", "W > 0", "W >= 0", "e(X)", "W+0 = W"])),
            8 => {
                let mut other = self.elements[place].clone();
                self.elements[place].condition.push("e(X)");
                other.condition.push(pick(random, &["not e(X)", "not e(X)", "e(W)"]));
                other.tuple.extend(random.bool().then_some("d"));
                self.elements.push(other);
            }
            9 if self.function == "#count" => {
                self.function = pick(random, &["#sum", "#sum+"]);
                self.elements.iter_mut().for_each(|own| own.tuple.insert(0, "1"));
            }
            _ => self.sign = pick(random, &["", "not ", "not not "]),
        }
    }
}

impl Program {
    pub fn new(random: &mut Rng, has_costs: bool) -> Self {
        use Use::{Choice, Constraint, Cost, Head, Helper, Loop, Test, Value};
        let others = [Test, Test, Loop, Constraint, Constraint, Value, Value, Helper, Head, Head, Choice];
        let mut usages = (0..random.usize(usize::from(!has_costs)..=2)).map(|_| pick(random, &others)).collect_vec();
        usages.extend(has_costs.then_some(Cost));
        Self { rules: usages.into_iter().map(|usage| (usage, Aggregate::new(random, usage))).collect() }
    }

    /// With its last aggregate changed.
    pub fn changed(&self, random: &mut Rng) -> Self {
        let mut other = self.clone();
        let (usage, aggregate) = other.rules.last_mut().expect("there is a rule");
        aggregate.change(random, *usage);
        other
    }

    pub fn text(&self) -> String {
        let has_head = self.rules.iter().any(|(usage, _)| matches!(usage, Use::Head | Use::Choice));
        let choice = if has_head { "" } else { "{ a(X) } :- e(X).\n" };
        let rules = self.rules.iter().enumerate().map(|(number, (usage, aggregate))| aggregate.rule(*usage, number));
        format!("{choice}{}\n{}\n", rules.format("\n"), OUTPUTS.map(|name| format!("#show {name}/1.")).join(" "))
    }
}
