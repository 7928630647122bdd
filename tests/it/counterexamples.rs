//! False claims whose counterexamples need particular atoms, and searches that must not run away.

use fastrand::Rng;
use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::Sandbox;
use crate::support::tools::python_with_clingo;

fn pair(first: &str, second: &str, guide: &str) -> Sandbox {
    Sandbox::new(&[("a.1.lp", first), ("a.2.lp", second), ("a.ug", guide)])
}

#[track_caller]
fn refuting_input(sandbox: &Sandbox, flags: &[&str]) -> Value {
    sandbox.expect("refuted", flags)["counterexample"]["input"].take()
}

#[test]
fn one_wide_fact_is_found() {
    let guide = "input: p/6. output: o/0.";
    for (program, fact) in [
        ("o :- p(a,b,c,d,e,f).", "p(a,b,c,d,e,f)"),
        ("o :- p(10,\"x\",f(g),-h,(i,j),#sup).", "p(10,\"x\",f(g),-h,(i,j),#sup)"),
        ("o :- h(a,b,Z), k(Z). k(c). h(X,Y,Z) :- p(X,Y,Z,d,e,f).", "p(a,b,c,d,e,f)"),
        ("o :- p(a,b,c,d,X,Y), 500 < X, X < 502, Y = X + 7.", "p(a,b,c,d,501,508)"),
    ] {
        assert_eq!(refuting_input(&pair(program, "o :- #false.", guide), &[]), json!([fact]), "{program}");
    }
}

#[test]
fn a_wide_fact_may_hold_a_placeholder() {
    let guide = "input: p/4. input: n -> integer. output: o/0. assume: n = 3.";
    assert_eq!(refuting_input(&pair("o :- p(a,b,c,n+40).", "o :- #false.", guide), &[]), json!(["p(a,b,c,43)"]));
}

#[test]
fn a_wide_fact_is_found_in_a_spec() {
    let spec = "input: p/5. output: o/0. spec: forall X (p(a,b,c,d,X) and X = e -> o).";
    let sandbox = Sandbox::new(&[("a.lp", "o :- #false."), ("a.spec", spec)]);
    assert_eq!(refuting_input(&sandbox, &["--direction", "program-to-spec"]), json!(["p(a,b,c,d,e)"]));
}

#[test]
fn wide_facts_tell_programs_apart_that_are_not_strongly_equivalent() {
    let files = [("a.1.lp", "o :- p(a,b,c,d), p(e,f,g,h)."), ("a.2.lp", "o :- p(a,b,c,d).")];
    assert_eq!(refuting_input(&Sandbox::new(&files), &["--equivalence", "strong"]), json!(["p(a,b,c,d)"]));
}

/// With tables that hold ever larger values, each of these took gigabytes.
#[test]
fn values_that_grow_without_end_leave_the_search_small() {
    let wide = format!("r(f({})) :- r(X).", ["X"; 300].join(","));
    for rule in ["r(f(X,X)) :- r(X).", "r((X,Y,X)) :- r(X), r(Y).", "r(X*X+2) :- r(X).", &wide] {
        let program = format!("r(0). {rule} q :- r(1).");
        let sandbox = Sandbox::new(&[("a.lp", &program), ("a.spec", "output: q/0. spec: not q.")]);
        let command = sandbox.command(&["verify", "--time-limit", "1"]);

        // Python starts it, as only the parent of a process learns its peak memory.
        let words = [command.get_program()].into_iter().chain(command.get_args()).map(|word| word.to_str().unwrap());
        let environment = json!(sandbox.environment().into_iter().collect::<std::collections::BTreeMap<_, _>>());
        let job = json!({ "args": words.collect_vec(), "env": environment, "cwd": sandbox.path("") });
        let output = python_with_clingo(&["-c", PEAK_MEMORY], &job.to_string());
        let [code, mebibytes]: [u64; 2] = serde_json::from_slice(&output.stdout).unwrap();
        assert!(code <= 1, "exit {code}: {rule}");
        assert!(mebibytes < 1_000, "{mebibytes} MiB: {rule}");
    }
}

const PEAK_MEMORY: &str = "import json, resource, subprocess, sys
code = subprocess.run(**json.load(sys.stdin), capture_output=True).returncode
unit = 1 if sys.platform == 'darwin' else 1024
print([code, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit >> 20])";

const VARIABLES: [&str; 3] = ["X", "Y", "Z"];
const PROPERTIES: [&str; 4] = ["k", "l", "m", "n"];
const OBJECTS: [&str; 4] = ["u", "v", "w", "z"];

type Triple = [&'static str; 3];

/// `o(X)` holds if `t` has the positive triples and lacks the negative ones.
#[derive(Clone)]
struct Query {
    positive: Vec<Triple>,
    negative: Vec<Triple>,
    distinct: Option<[&'static str; 2]>,
    /// So many of the positive triples stand in a helper's rule.
    in_helper: usize,
}

impl Query {
    fn random(random: &mut Rng) -> Self {
        let mut query = Self { positive: Vec::new(), negative: Vec::new(), distinct: None, in_helper: 0 };
        for _ in 0..random.usize(2..=5) {
            let triple = query.triple(random, &VARIABLES);
            query.positive.push(triple);
        }
        let known = query.variables();
        if random.usize(..3) == 0 {
            query.negative.push(query.triple(random, &known));
        }
        query.distinct = known.get(1).filter(|_| random.usize(..3) == 0).map(|other| ["X", other]);
        query.in_helper = random.usize(..3);
        query
    }

    /// Its subject occurs already, so that the query is connected.
    fn triple(&self, random: &mut Rng, variables: &[&'static str]) -> Triple {
        let subject = random.choice(self.variables()).unwrap_or("X");
        let objects = if random.bool() { variables } else { &OBJECTS };
        [subject, random.choice(PROPERTIES).unwrap(), random.choice(objects).unwrap()]
    }

    fn variables(&self) -> Vec<&'static str> {
        variables_of(&self.positive)
    }

    fn is_safe(&self) -> bool {
        let needed = self.negative.iter().flatten().chain(self.distinct.iter().flatten()).chain(&["X"]);
        needed.filter(|term| VARIABLES.contains(term)).all(|variable| self.variables().contains(variable))
    }

    /// With one of the slips that an author might make.
    fn altered(&self, random: &mut Rng) -> Self {
        let (mut query, place) = (self.clone(), random.usize(..self.positive.len()));
        match random.usize(..7) {
            0 => _ = query.positive.remove(place),
            1 => query.positive[place][1] = random.choice(PROPERTIES).unwrap(),
            2 => query.positive[place][2] = random.choice([OBJECTS.as_slice(), &VARIABLES].concat()).unwrap(),
            3 => query.positive[place].swap(0, 2),
            4 => query.positive.push(self.triple(random, &VARIABLES)),
            5 => query.negative.clear(),
            _ => query.distinct = None,
        }
        query
    }

    fn program(&self, output: &str) -> String {
        let atom = |triple: &Triple| format!("t({})", triple.join(","));
        let (moved, kept) = self.positive.split_at(self.in_helper.min(self.positive.len()));
        let arguments = variables_of(moved).join(",");
        let helper = (!arguments.is_empty()).then(|| format!("{output}_helper({arguments})"));

        let first = helper.clone().map_or_else(|| moved.iter().map(atom).collect(), |helper| vec![helper]);
        let negative = self.negative.iter().map(|triple| format!("not {}", atom(triple)));
        let distinct = self.distinct.map(|[x, y]| format!("{x} != {y}"));
        let body = first.into_iter().chain(kept.iter().map(atom)).chain(negative).chain(distinct).join(", ");
        let helper_rule = helper.map(|helper| format!("{helper} :- {}.\n", moved.iter().map(atom).join(", ")));
        format!("{output}(X) :- {body}.\n{}", helper_rule.unwrap_or_default())
    }
}

fn variables_of(triples: &[Triple]) -> Vec<&'static str> {
    triples.iter().flatten().copied().filter(|term| VARIABLES.contains(term)).unique().collect()
}

/// It has an answer set if the queries disagree on an input that these rules give.
fn disagreement([first, second]: &[Query; 2], input: &str) -> String {
    let differ = "differ :- a(X), not b(X). differ :- b(X), not a(X). :- not differ.";
    format!("{input}\n{}{}{differ}", first.program("a"), second.program("b"))
}

fn are_satisfiable(programs: &[String]) -> Vec<bool> {
    let output = python_with_clingo(&["-c", SATISFIABLE], &json!(programs).to_string());
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)))
}

const SATISFIABLE: &str = "import clingo, json, sys
def is_satisfiable(program):
    control = clingo.Control(['--warn=none'])
    control.add(program)
    control.ground()
    return control.solve().satisfiable
print(json.dumps([is_satisfiable(program) for program in json.load(sys.stdin)]))";

/// Pairs of queries that clingo tells apart.
fn false_claims(count: usize) -> Vec<[Query; 2]> {
    let pairs = (0..).map(Rng::with_seed).map(|mut random| {
        let query = Query::random(&mut random);
        [query.altered(&mut random), query]
    });
    let pairs = pairs.filter(|[altered, _]| altered.is_safe()).take(3 * count).collect_vec();

    let (objects, properties) = (OBJECTS.join(";"), PROPERTIES.join(";"));
    let any_input = format!("node(1..3;{objects}). {{ t(S,({properties}),O) }} :- node(S), node(O).");
    let differ = are_satisfiable(&pairs.iter().map(|pair| disagreement(pair, &any_input)).collect_vec());
    pairs.into_iter().zip(differ).filter(|(_, differs)| *differs).map(|(pair, _)| pair).take(count).collect()
}

/// `ANTHEM_TUI_PROGRAMS` sets the number of claims.
#[test]
fn false_claims_about_triple_queries_are_refuted() {
    let count = std::env::var("ANTHEM_TUI_PROGRAMS").map_or(20, |text| text.parse().unwrap());
    let claims = false_claims(count);
    assert_eq!(claims.len(), count);

    let (mut missed, mut replays) = (Vec::new(), Vec::new());
    for claim in &claims {
        let [first, second] = claim.each_ref().map(|query| query.program("o"));
        let report = pair(&first, &second, "input: t/3. output: o/1.").verify(&["--time-limit", "2"]);
        match report["counterexample"]["input"].as_array() {
            Some(atoms) => {
                let facts = atoms.iter().map(|atom| format!("{}.", atom.as_str().unwrap())).join(" ");
                replays.push(disagreement(claim, &facts));
            }
            None => missed.push(format!("{}:\n{first}against\n{second}", report["verdict"])),
        }
    }

    for (replay, differs) in replays.iter().zip_eq(are_satisfiable(&replays)) {
        assert!(differs, "clingo sees no difference in\n{replay}");
    }
    assert!(missed.is_empty(), "{}\n{} of {count} were missed", missed.join("\n"), missed.len());
}
