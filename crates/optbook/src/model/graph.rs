//! Builds formulas node by node, storing equal subexpressions once.

use rustc_hash::FxHashMap;

use super::{Binary, Formula, Node, Unary};

/// A node in a form that can be hashed.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Constant(u64),
    Variable(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

/// The nodes of one or more formulas under construction.
#[derive(Default)]
pub struct Graph {
    nodes: Vec<Node>,
    positions: FxHashMap<Key, usize>,
}

impl Graph {
    /// The position of `node`, which is added if it is new.
    pub fn add(&mut self, node: Node) -> usize {
        let key = match node {
            Node::Constant(value) => Key::Constant(value.to_bits()),
            Node::Variable(i) => Key::Variable(i),
            Node::Unary(op, a) => Key::Unary(op, a),
            Node::Binary(op, a, b) => Key::Binary(op, a, b),
        };
        *self.positions.entry(key).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    pub fn node(&self, position: usize) -> Node {
        self.nodes[position]
    }

    /// The formula of the node at `root`, in time that depends on its size and not the graph's.
    pub fn formula(&self, root: usize) -> Formula {
        let mut new_position = FxHashMap::from_iter([(root, 0)]);
        let mut used = vec![root];
        let mut next = 0;
        while let Some(&position) = used.get(next) {
            self.nodes[position].map_operands(|operand| {
                if new_position.insert(operand, 0).is_none() {
                    used.push(operand);
                }
                operand
            });
            next += 1;
        }
        used.sort_unstable();
        new_position.extend(used.iter().enumerate().map(|(new, &old)| (old, new)));
        let nodes = used.iter().map(|&old| self.nodes[old].map_operands(|a| new_position[&a]));
        Formula { nodes: nodes.collect() }
    }
}

/// How the two sides of a constraint compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl Relation {
    /// The node of g or h in the standard form g ≤ 0 or h = 0. Its operands are the two sides.
    pub fn standard_form(self, left: usize, right: usize) -> Node {
        match self {
            Self::AtMost | Self::Equal => Node::Binary(Binary::Sub, left, right),
            Self::AtLeast => Node::Binary(Binary::Sub, right, left),
        }
    }
}
