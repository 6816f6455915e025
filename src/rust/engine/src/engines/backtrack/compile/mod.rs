//! Turns a tree into a [`Program`].

mod loops;

use super::guards::{self, Entry};
use super::program::{Flavour, Inst, MemoPoint, Program, Scope};
use crate::analysis::facts::Facts;
use crate::analysis::width::{Groups, Width};
use crate::common::text::encode;
use crate::engines::class::ClassMatcher;
use crate::tree::{Around, Conditional, Node, Side, Test, Tree, UNBOUNDED, Verb};

/// A target that [`Compiler::land`] fills in later.
const PENDING: u32 = u32::MAX;

/// With this many branches, a table finds the right one sooner than trying each. Benchmark:
/// `table-of-words`.
const DISPATCH_BRANCHES: usize = 6;

/// What surrounds the node being compiled, up to the nearest look-around or subroutine.
#[derive(Default)]
struct Context {
    /// What `(*ACCEPT)` must run to close each open group, outermost first.
    closers: Vec<Inst>,
    /// The jumps of `(*ACCEPT)` that wait for the end.
    accepts: Vec<usize>,
    /// The alternation that `(*THEN)` belongs to.
    alternation: Option<u32>,
}

/// What surrounds the node being compiled, up to the nearest [`Inst::Enter`].
#[derive(Default)]
struct MemoContext {
    loops: Vec<u32>,
    target: Option<u32>,
    /// Whether the look-behind that ends at `target` hides the haystack beyond from atomic groups.
    fenced: bool,
    /// The memo points that wait for the [`Inst::Leave`].
    points: Vec<usize>,
}

struct Compiler<'t> {
    tree: &'t Tree,
    facts: &'t Facts,
    wide: bool,
    flavour: Flavour,
    program: Program,
    groups: Option<Groups<'t>>,
    context: Context,
    memo: MemoContext,
    memo_rows: u32,
    /// The places kept for an [`Inst::Dispatch`], each with its branches.
    dispatches: Vec<(usize, Vec<Entry>)>,
}

impl Program {
    pub fn new(tree: &Tree, facts: &Facts, wide: bool, flavour: Flavour) -> Self {
        let slots = 2 * (tree.groups + 1);
        let insts = Vec::with_capacity(facts.size.min(24) as usize + 4);
        let program = Self {
            insts,
            slots,
            registers: slots + 1,
            rules: tree.rules,
            anchored: facts.anchored,
            ..Self::default()
        };
        let mut compiler = Compiler {
            tree,
            facts,
            wide,
            flavour,
            program,
            groups: None,
            context: Context::default(),
            memo: MemoContext::default(),
            memo_rows: 0,
            dispatches: Vec::new(),
        };
        compiler.accepting(|compiler| compiler.node(&tree.root));
        compiler.emit(Inst::Match);
        if facts.has_calls {
            compiler.subroutines();
        }
        guards::add(&mut compiler.program, facts, wide);
        for (at, entries) in compiler.dispatches {
            guards::dispatch(&mut compiler.program, at, &entries);
        }
        compiler.program
    }
}

impl<'t> Compiler<'t> {
    fn here(&self) -> u32 {
        self.program.insts.len() as u32
    }

    fn emit(&mut self, inst: Inst) -> usize {
        self.program.insts.push(inst);
        self.program.insts.len() - 1
    }

    /// Points the instruction at `index` to the next one emitted.
    fn land(&mut self, index: usize) {
        let here = self.here();
        match &mut self.program.insts[index] {
            Inst::Split { other: target }
            | Inst::LazySplit { exit: target }
            | Inst::Jump(target)
            | Inst::ExitIfEmpty { exit: target, .. }
            | Inst::Enter { after: target, .. }
            | Inst::IfSet { no: target, .. }
            | Inst::IfInCall { no: target, .. } => *target = here,
            _ => {}
        }
    }

    /// Emits an instruction that may leave a choice behind.
    fn choice(&mut self, inst: Inst) -> usize {
        if self.flavour == Flavour::Memoised {
            let index = self.program.memo_points.len();
            let loops = self.memo.loops.clone();
            let target = self.memo.target;
            self.program.memo_points.push(MemoPoint {
                row: self.memo_rows,
                loops,
                target,
                leave: None,
            });
            self.memo_rows += 1 + self.memo.loops.len() as u32;
            self.memo.points.push(index);
            self.emit(Inst::Memo(index as u32));
        }
        self.emit(inst)
    }

    fn register(&mut self) -> u32 {
        self.program.registers += 1;
        self.program.registers - 1
    }

    /// Stores the position in a new register.
    fn save(&mut self) -> u32 {
        let register = self.register();
        self.emit(Inst::Save(register));
        register
    }

    fn class(&mut self, node: &Node) -> u32 {
        self.program.classes.push(ClassMatcher::new(node, self.wide));
        self.program.classes.len() as u32 - 1
    }

    fn list(&mut self, groups: &[u32]) -> u32 {
        self.program.lists.push(groups.to_vec());
        self.program.lists.len() as u32 - 1
    }

    fn groups(&mut self) -> &mut Groups<'t> {
        self.groups.get_or_insert_with(|| Groups::new(&self.tree.root))
    }

    fn node(&mut self, node: &'t Node) {
        let inst = match node {
            Node::Empty => return,
            Node::Char(_) | Node::Concat(_) => return self.sequence(node.sequence()),
            Node::Alternate(branches) => return self.alternation(branches, Self::node),
            Node::Repeat(body, quantifier) => return self.repeat(body, *quantifier),
            Node::Group(number, body) => {
                return self.group(*number, body.sequence(), |compiler| compiler.node(body));
            }
            Node::Atomic(body) => return self.atomic(|compiler| compiler.node(body)),
            Node::Around(around, branches) => return self.around(*around, branches),
            Node::InGroup(groups, body) => return self.in_group(groups, body),
            Node::Conditional(choice) => return self.conditional(choice),
            Node::Approximate(body, _) => return self.node(body),
            Node::Verb(Verb::Accept) => return self.accept(),
            Node::Verb(Verb::Then) => Inst::Then(self.context.alternation),
            Node::Verb(verb) => Inst::Verb(*verb),
            _ if node.is_failure() => Inst::Fail,
            Node::Class(_) => Inst::Class(self.class(node)),
            Node::Look(look) => Inst::Look(*look),
            Node::BackRef(reference) => {
                self.program.references.push((**reference).clone());
                Inst::BackRef(self.program.references.len() as u32 - 1)
            }
            Node::Call(group) => Inst::Call { group: *group, target: PENDING },
            Node::Keep => Inst::Save(0),

            Node::Folded(text) => {
                let start = self.program.literals.len() as u32;
                self.program.literals.extend_from_slice(text.as_bytes());
                Inst::Folded(start, start + text.len() as u32)
            }
            Node::Grapheme(conjuncts) => Inst::Grapheme(*conjuncts),
            Node::AnyByte => Inst::AnyByte,
            Node::ScriptRun(body) => {
                let began = self.save();
                self.node(body);
                Inst::ScriptRun(began)
            }
        };
        self.emit(inst);
    }

    fn sequence(&mut self, parts: &'t [Node]) {
        for run in parts.chunk_by(|a, b| matches!((a, b), (Node::Char(_), Node::Char(_)))) {
            if !matches!(run[0], Node::Char(_)) {
                self.node(&run[0]);
                continue;
            }
            let literals = &mut self.program.literals;
            let start = literals.len();
            literals.reserve(run.len());
            let inst = match run {
                [Node::Char(c)] if c.is_ascii() => Inst::Byte(*c as u8),
                _ if run.iter().all(
                    |part| matches!(part, Node::Char(c) if encode(*c, self.wide, literals)),
                ) =>
                {
                    Inst::Literal { start: start as u32, end: literals.len() as u32 }
                }
                _ => Inst::Fail,
            };
            self.emit(inst);
        }
    }

    fn alternation(&mut self, branches: &'t [Node], mut branch: impl FnMut(&mut Self, &'t Node)) {
        let outer = self.context.alternation;
        let id = self.facts.has_verbs.then(|| self.here());
        self.context.alternation = id;
        let dispatches = branches.len() >= DISPATCH_BRANCHES && !self.facts.has_verbs;
        let dispatch = dispatches.then(|| self.emit(Inst::Jump(self.here() + 1)));
        let mut exits = Vec::new();
        let mut entries = Vec::new();
        for (index, node) in branches.iter().enumerate() {
            let entry = self.here();
            let split =
                (index + 1 < branches.len()).then(|| self.choice(Inst::Split { other: PENDING }));
            self.program.insts.extend(id.map(Inst::Branch));
            entries.extend(dispatches.then(|| Entry { choice: entry, body: self.here() }));
            branch(self, node);
            if let Some(split) = split {
                exits.push(self.emit(Inst::Jump(PENDING)));
                self.land(split);
            }
        }
        exits.into_iter().for_each(|exit| self.land(exit));
        self.dispatches.extend(dispatch.map(|at| (at, entries)));
        self.context.alternation = outer;
    }

    /// A group around `parts`, which `body` compiles.
    fn group(&mut self, number: u32, parts: &[Node], body: impl FnOnce(&mut Self)) {
        let slot = 2 * number;
        // Whatever may read a group while it is open must still see its previous text.
        let mut reads =
            |node: &Node| matches!(node, Node::BackRef(_) | Node::InGroup(..) | Node::Call(_));
        let reads_groups = !self.facts.linear && parts.iter().any(|part| part.contains(&mut reads));
        let close = if reads_groups {
            Inst::CloseGroup { slot, opened: self.save() }
        } else {
            self.emit(Inst::Save(slot));
            Inst::Save(slot + 1)
        };
        self.closed_by(close, body);
    }

    fn closed_by(&mut self, close: Inst, body: impl FnOnce(&mut Self)) {
        self.context.closers.extend(self.facts.has_verbs.then_some(close));
        body(self);
        self.context.closers.pop();
        self.emit(close);
    }

    fn accept(&mut self) {
        self.program.insts.extend(self.context.closers.iter().rev());
        let jump = self.emit(Inst::Jump(PENDING));
        self.context.accepts.push(jump);
    }

    /// Compiles a part that `(*ACCEPT)` ends.
    fn accepting(&mut self, body: impl FnOnce(&mut Self)) {
        let outer = std::mem::take(&mut self.context);
        body(self);
        std::mem::replace(&mut self.context, outer)
            .accepts
            .into_iter()
            .for_each(|jump| self.land(jump));
    }

    /// Compiles a part that is never re-entered, and returns the index of its [`Inst::Enter`].
    fn scoped(&mut self, scope: Scope, body: impl FnOnce(&mut Self)) -> usize {
        let enter = self.emit(Inst::Enter { scope, after: PENDING });
        let outer = std::mem::take(&mut self.memo);
        self.closed_by(Inst::Leave { rewind: scope != Scope::Atomic }, body);
        for point in std::mem::replace(&mut self.memo, outer).points {
            self.program.memo_points[point].leave = Some(self.here() - 1);
        }
        enter
    }

    fn atomic(&mut self, body: impl FnOnce(&mut Self)) {
        let fence = self.memo.target.filter(|_| self.memo.fenced);
        let enter = self.scoped(Scope::Atomic, |compiler| {
            compiler.memo.target = fence;
            compiler.memo.fenced = fence.is_some();
            body(compiler);
            compiler.program.insts.extend(fence.map(Inst::NotPast));
        });
        self.land(enter);
    }

    fn around(&mut self, around: Around, branches: &'t [Node]) {
        match branches {
            [single] if single.is_single() => {
                let class = self.class(single);
                self.emit(Inst::Peek {
                    class,
                    behind: around.side != Side::Ahead,
                    negated: around.negated,
                });
            }
            _ if !around.atomic => {
                let origin = self.save();
                self.around_body(around.side, branches);
                self.emit(Inst::MoveTo(origin));
            }
            _ => {
                let scope = if around.negated { Scope::Forbidden } else { Scope::Required };
                let enter =
                    self.scoped(scope, |compiler| compiler.around_body(around.side, branches));
                self.program.insts.extend(around.negated.then_some(Inst::Fail));
                self.land(enter);
            }
        }
    }

    fn around_body(&mut self, side: Side, branches: &'t [Node]) {
        self.accepting(|compiler| match side {
            Side::Ahead => compiler.alternation(branches, Self::node),
            Side::Behind => compiler.alternation(branches, |compiler, branch| {
                let Width { min, max } = compiler.groups().width(branch);
                compiler.behind(max, min, |compiler| compiler.node(branch));
            }),
            Side::BehindShortest => {
                let widths = branches.iter().map(|branch| compiler.groups().width(branch));
                let (min, max) = widths.fold((UNBOUNDED, 0), |(min, max), width| {
                    (min.min(width.min), max.max(width.max))
                });
                compiler.memo.fenced = true;
                compiler.behind(min, max, |compiler| compiler.alternation(branches, Self::node));
            }
        });
    }

    /// Matches `body` so that it ends here, trying its lengths from `first` to `last`.
    fn behind(&mut self, first: u32, last: u32, body: impl FnOnce(&mut Self)) {
        if first == last {
            self.emit(Inst::StepBack { first, last });
            return body(self);
        }
        let origin = self.save();
        self.emit(Inst::StepBack { first, last });
        let outer = self.memo.target.replace(origin);
        body(self);
        self.memo.target = outer;
        self.emit(Inst::RequireAt(origin));
    }

    fn in_group(&mut self, groups: &[u32], body: &'t Node) {
        let haystack_end = self.program.haystack_end.unwrap_or_else(|| self.register());
        self.program.haystack_end = Some(haystack_end);
        let origin = self.save();
        let outer_end = self.register();
        let groups = self.list(groups);
        self.emit(Inst::Copy { from: haystack_end, to: outer_end });
        self.emit(Inst::Narrow(groups));
        self.accepting(|compiler| compiler.node(body));
        self.emit(Inst::Copy { from: outer_end, to: haystack_end });
        self.emit(Inst::MoveTo(origin));
    }

    fn conditional(&mut self, choice: &'t Conditional) {
        let mut passed = &choice.yes;
        let mut failed = &choice.no;
        let test = match &choice.test {
            Test::Constant(holds) => return self.node(if *holds { passed } else { failed }),
            Test::Set(groups) => {
                let groups = self.list(groups);
                self.emit(Inst::IfSet { groups, no: PENDING })
            }
            Test::InCall(groups) => {
                let groups = self.list(groups);
                self.emit(Inst::IfInCall { groups, no: PENDING })
            }
            Test::Holds(Node::Around(around, branches)) => {
                if around.negated {
                    (passed, failed) = (failed, passed);
                }
                self.scoped(Scope::Test, |compiler| compiler.around_body(around.side, branches))
            }
            Test::Holds(other) => self.scoped(Scope::Test, |compiler| compiler.node(other)),
        };
        self.node(passed);
        let exit = self.emit(Inst::Jump(PENDING));
        self.land(test);
        self.node(failed);
        self.land(exit);
    }

    /// Compiles each called group once more, ending in a return, and points the calls at it.
    fn subroutines(&mut self) {
        let mut entries = vec![PENDING; self.tree.groups as usize + 1];
        let mut index = 0;
        while let Some(&inst) = self.program.insts.get(index) {
            if let Inst::Call { group, .. } = inst {
                if entries[group as usize] == PENDING {
                    entries[group as usize] = self.here();
                    let body = match self.groups().node(group) {
                        Node::Group(_, body) if group > 0 => body,
                        whole => whole,
                    };
                    self.accepting(|compiler| compiler.node(body));
                    self.emit(Inst::Return);
                }
                self.program.insts[index] = Inst::Call { group, target: entries[group as usize] };
            }
            index += 1;
        }
    }
}
