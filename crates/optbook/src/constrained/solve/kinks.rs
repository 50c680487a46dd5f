//! The smooth form of a problem with `abs`, `max` or `min`.
//!
//! Where a larger value of max(a, b) can only do harm, it may be replaced by a new variable t with
//! the constraints a ≤ t and b ≤ t. The same goes for |a| = max(a, −a), and for min(a, b) where a
//! smaller value can only do harm. The minima stay the same, and the kinks become vertices.

use crate::Vector;
use crate::model::{Binary, Constraint, Expr, Formula, Function, Node, Problem, Unary};

/// Whether a formula of the problem has an operation at whose kink the derivatives say nothing.
pub fn has_kinks(problem: &Problem) -> bool {
    let is_kink = |node: &Node| {
        matches!(node, Node::Unary(Unary::Abs, _) | Node::Binary(Binary::Min | Binary::Max, ..))
    };
    let functions = std::iter::once(problem.objective()).chain(problem.constraints());
    functions.filter_map(Function::formula).any(|formula| formula.nodes().iter().any(is_kink))
}

/// The smooth form, and the point of it that corresponds to `x`, if any kink can be removed.
/// The problem's own variables and constraints come first.
pub fn smooth_form(problem: &Problem, x: &Vector) -> Option<(Problem, Vector)> {
    let functions = std::iter::once(problem.objective()).chain(problem.inequalities());
    let formulas: Vec<&Formula> = functions.map(Function::formula).collect::<Option<_>>()?;
    let removable: Vec<Vec<bool>> = formulas.iter().map(|formula| removable(formula)).collect();
    let mut start = x.to_vec();
    for (formula, removable) in formulas.iter().zip(&removable) {
        let values = formula.values(|j| x[j]);
        start.extend((0..values.len()).filter(|&i| removable[i]).map(|i| values[i]));
    }
    if start.len() == x.len() || problem.equalities().iter().any(|h| h.formula().is_none()) {
        return None;
    }
    let smooth = Problem::trace(start.len(), |variables| {
        let (x, new) = variables.split_at(x.len());
        let (mut new, mut sides) = (new.iter().copied(), Vec::new());
        let rebuilt = formulas.iter().zip(&removable);
        let rebuilt: Vec<Expr> = rebuilt
            .map(|(formula, removable)| rebuild(formula, removable, x, &mut new, &mut sides))
            .collect();
        let inequalities = rebuilt[1..].iter().map(|g| g.at_most(0.0));
        let equalities = problem.equalities().iter().map(|h| h.of(x).equals(0.0));
        (rebuilt[0], inequalities.chain(equalities).chain(sides).collect())
    });
    Some((smooth, start.into()))
}

/// For each node, whether it is a kink that a new variable can replace.
fn removable(formula: &Formula) -> Vec<bool> {
    let (nodes, constants) = (formula.nodes(), formula.constants());
    // Whether a rise in each node can raise the formula, and whether it can lower it.
    let mut effects = vec![[false; 2]; nodes.len()];
    effects[formula.root()] = [true, false];
    for (i, node) in nodes.iter().enumerate().rev() {
        let (same, either) = (effects[i], [true; 2]);
        let opposite = [same[1], same[0]];
        let times =
            |k: usize| constants[k].map_or(either, |c| if c < 0.0 { opposite } else { same });
        let operands = match *node {
            Node::Constant(_) | Node::Variable(_) => continue,
            Node::Unary(Unary::Neg, a) => [(a, opposite); 2],
            Node::Unary(
                Unary::Sqrt | Unary::Cbrt | Unary::Exp | Unary::Log | Unary::Atan | Unary::Tanh,
                a,
            ) => [(a, same); 2],
            Node::Unary(_, a) => [(a, either); 2],
            Node::Binary(Binary::Add | Binary::Min | Binary::Max, a, b) => [(a, same), (b, same)],
            Node::Binary(Binary::Sub, a, b) => [(a, same), (b, opposite)],
            Node::Binary(Binary::Mul, a, b) => [(a, times(b)), (b, times(a))],
            Node::Binary(Binary::Div, a, b) => [(a, times(b)), (b, either)],
            Node::Binary(Binary::Pow, a, b) => [(a, either), (b, either)],
        };
        for (k, [raises, lowers]) in operands {
            effects[k] = [effects[k][0] || raises, effects[k][1] || lowers];
        }
    }
    let is_removable = |i: usize| match nodes[i] {
        Node::Unary(Unary::Abs, _) | Node::Binary(Binary::Max, ..) => effects[i] == [true, false],
        Node::Binary(Binary::Min, ..) => effects[i] == [false, true],
        _ => false,
    };
    (0..nodes.len()).map(|i| constants[i].is_none() && is_removable(i)).collect()
}

/// The formula in `x`, with a `new` variable for each removable kink, whose constraints go to `sides`.
fn rebuild(
    formula: &Formula,
    removable: &[bool],
    x: &[Expr],
    new: &mut impl Iterator<Item = Expr>,
    sides: &mut Vec<Constraint>,
) -> Expr {
    let mut built: Vec<Expr> = Vec::new();
    for (&node, &is_removable) in formula.nodes().iter().zip(removable) {
        let t = if is_removable { new.next() } else { None };
        match (node, t) {
            (Node::Unary(_, a), Some(t)) => {
                sides.extend([built[a], -built[a]].map(|e| e.at_most(t)))
            }
            (Node::Binary(Binary::Max, a, b), Some(t)) => {
                sides.extend([a, b].map(|k| built[k].at_most(t)))
            }
            (Node::Binary(_, a, b), Some(t)) => sides.extend([a, b].map(|k| built[k].at_least(t))),
            _ => {}
        }
        built.push(t.unwrap_or_else(|| copy_node(node, x, &built)));
    }
    built[formula.root()]
}

/// The same operation as `node`, on the variables `x` and the nodes `built` before it.
pub fn copy_node(node: Node, x: &[Expr], built: &[Expr]) -> Expr {
    match node {
        Node::Constant(value) => value.into(),
        Node::Variable(j) => x[j],
        Node::Unary(op, a) => built[a].unary(op),
        Node::Binary(op, a, b) => built[a].binary(op, built[b]),
    }
}
