//! A formula compiled for speed: its value in one forward sweep, its gradient in one reverse sweep.

mod second_order;

use std::cell::RefCell;

use super::operation::{power, power_slope};
use super::{Binary, Formula, Node, Unary};
use crate::Vector;

/// The common operations have codes of their own, so that a sweep branches once on each.
#[derive(Clone, Copy, Debug)]
enum Code {
    Add,
    Sub,
    Mul,
    Square,
    /// A power with a constant exponent, which is defined for more bases than a general one.
    ConstantPower,
    Unary(Unary),
    Binary(Binary),
}

/// One operation on the slots `a` and `b`. A function of one argument has b = a.
#[derive(Clone, Copy, Debug)]
struct Instruction {
    code: Code,
    a: u32,
    b: u32,
}

impl Instruction {
    #[inline(always)]
    fn operands(self) -> (usize, usize) {
        (self.a as usize, self.b as usize)
    }

    #[inline(always)]
    fn apply(self, a: f64, b: f64) -> f64 {
        match self.code {
            Code::Add => a + b,
            Code::Sub => a - b,
            Code::Mul => a * b,
            Code::Square => a * a,
            Code::ConstantPower => power(a, b),
            Code::Unary(op) => op.apply(a),
            Code::Binary(op) => op.apply(a, b),
        }
    }

    #[inline(always)]
    fn slopes(self, a: f64, b: f64, y: f64) -> [f64; 2] {
        match self.code {
            Code::Add => [1.0, 1.0],
            Code::Sub => [1.0, -1.0],
            Code::Mul => [b, a],
            Code::Square => [2.0 * a, 0.0],
            Code::ConstantPower => [power_slope(a, b), 0.0],
            Code::Unary(op) => [op.slope(a, y), 0.0],
            Code::Binary(op) => op.slopes(a, b, y),
        }
    }
}

/// A straight-line program over slots: the variables used, then constants, then one slot for the
/// result of each instruction. Its cost depends on the variables that it uses, not on n.
#[derive(Debug)]
pub struct Tape {
    inputs: Vec<usize>,
    constants: Vec<f64>,
    instructions: Vec<Instruction>,
    output: usize,
    has_branches: bool,
}

/// Buffers that every evaluation on a thread reuses.
#[derive(Default)]
struct Workspace {
    values: Vec<f64>,
    adjoints: Vec<f64>,
    live: Vec<bool>,
}

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

impl Tape {
    pub fn compile(formula: &Formula) -> Self {
        let known = formula.constants();
        let nodes = formula.nodes();
        let (mut inputs, mut constants, mut instructions) = (Vec::new(), Vec::new(), Vec::new());
        let mut slots = vec![0; nodes.len()];
        for (node, slot) in nodes.iter().zip(&mut slots) {
            if let Node::Variable(i) = node {
                *slot = inputs.len();
                inputs.push(*i);
            }
        }
        for (value, slot) in known.iter().zip(&mut slots) {
            if let Some(value) = value {
                *slot = inputs.len() + constants.len();
                constants.push(*value);
            }
        }
        let mut has_branches = false;
        for (position, node) in nodes.iter().enumerate().filter(|(i, _)| known[*i].is_none()) {
            let (code, a, b) = match *node {
                Node::Constant(_) | Node::Variable(_) => continue,
                Node::Unary(op, a) => (Code::Unary(op), a, a),
                Node::Binary(Binary::Add, a, b) => (Code::Add, a, b),
                Node::Binary(Binary::Sub, a, b) => (Code::Sub, a, b),
                Node::Binary(Binary::Mul, a, b) => (Code::Mul, a, b),
                Node::Binary(Binary::Pow, a, b) if known[b] == Some(2.0) => (Code::Square, a, b),
                Node::Binary(Binary::Pow, a, b) if known[b].is_some() => {
                    (Code::ConstantPower, a, b)
                }
                Node::Binary(op, a, b) => (Code::Binary(op), a, b),
            };
            has_branches |= matches!(code, Code::Binary(Binary::Min | Binary::Max));
            slots[position] = inputs.len() + constants.len() + instructions.len();
            let narrow = |slot| u32::try_from(slot).expect("2³² nodes would not fit in memory");
            instructions.push(Instruction { code, a: narrow(slots[a]), b: narrow(slots[b]) });
        }
        Self { inputs, constants, instructions, output: slots[formula.root()], has_branches }
    }

    /// The indices of the variables that the formula uses.
    pub fn inputs(&self) -> &[usize] {
        &self.inputs
    }

    fn first_result(&self) -> usize {
        self.inputs.len() + self.constants.len()
    }

    fn slot_count(&self) -> usize {
        self.first_result() + self.instructions.len()
    }

    pub fn value(&self, x: &Vector) -> f64 {
        WORKSPACE.with_borrow_mut(|work| self.forward(x, &mut work.values))
    }

    /// Returns f(x), and calls `partial(i, ∂f/∂xᵢ)` for each variable that the formula uses.
    pub fn gradient(&self, x: &Vector, mut partial: impl FnMut(usize, f64)) -> f64 {
        WORKSPACE.with_borrow_mut(|work| {
            let value = self.forward(x, &mut work.values);
            self.reverse(work);
            for (&i, &adjoint) in self.inputs.iter().zip(&work.adjoints) {
                partial(i, adjoint);
            }
            value
        })
    }

    fn forward(&self, x: &Vector, values: &mut Vec<f64>) -> f64 {
        if values.len() < self.slot_count() {
            values.resize(self.slot_count(), 0.0);
        }
        let values = values.as_mut_slice();
        for (value, &i) in values.iter_mut().zip(&self.inputs) {
            *value = x[i];
        }
        values[self.inputs.len()..self.first_result()].copy_from_slice(&self.constants);
        for (slot, instruction) in (self.first_result()..).zip(&self.instructions) {
            let (a, b) = instruction.operands();
            values[slot] = instruction.apply(values[a], values[b]);
        }
        values[self.output]
    }

    /// Fills in the adjoints ∂f/∂slot by the chain rule, from the output back to the inputs.
    fn reverse(&self, work: &mut Workspace) {
        if self.has_branches {
            self.mark_live(work);
        }
        work.adjoints.clear();
        work.adjoints.resize(self.slot_count(), 0.0);
        let (values, adjoints) = (work.values.as_slice(), work.adjoints.as_mut_slice());
        adjoints[self.output] = 1.0;
        for (slot, instruction) in self.results().rev() {
            if self.has_branches && !work.live[slot] {
                continue;
            }
            let (a, b) = instruction.operands();
            let [by_a, by_b] = instruction.slopes(values[a], values[b], values[slot]);
            let adjoint = adjoints[slot];
            adjoints[a] += adjoint * by_a;
            // Where b is no operand, or the branch not taken, even an infinite adjoint adds nothing.
            if by_b != 0.0 || matches!(instruction.code, Code::Mul | Code::Binary(Binary::Div)) {
                adjoints[b] += adjoint * by_b;
            }
        }
    }

    /// Marks the slots that reach the output through the branches that min and max take, so that
    /// an infinite slope in a branch not taken, as in max(1, √x) at 0, spoils nothing.
    fn mark_live(&self, Workspace { values, live, .. }: &mut Workspace) {
        live.clear();
        live.resize(self.slot_count(), false);
        live[self.output] = true;
        for (slot, instruction) in self.results().rev() {
            let (a, b) = instruction.operands();
            let branches = matches!(instruction.code, Code::Binary(Binary::Min | Binary::Max));
            let takes_a = values[slot] == values[a];
            live[a] |= live[slot] && (!branches || takes_a);
            live[b] |= live[slot] && (!branches || !takes_a);
        }
    }

    /// Each instruction with the slot of its result.
    fn results(&self) -> impl DoubleEndedIterator<Item = (usize, Instruction)> {
        (self.first_result()..self.slot_count()).zip(self.instructions.iter().copied())
    }
}
