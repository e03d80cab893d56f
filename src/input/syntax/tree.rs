//! The syntax tree. All languages share it, and so do single formulas such as the value of a flag.
//!
//! The tree is made for a reader that works out a script's numbers and curves without running it. To *follow* an
//! operation is to work out its result. The tree has a [`Kind`] for each operation that the reader follows. Of any
//! other operation it keeps only the operands, and its value is *unknown*. It also says of each part
//! whether that runs once, at most once, or any number of times. So `if c: b = 3`
//! becomes
//!
//! ```text
//! Choice[Name(c), Branch[Assign[Name(b), Number(3)]]]
//! ```
//!
//! A statement is a node like any other. A *target* is what stands on the left of an assignment. A *list of
//! assignments* is no script, but text with lines such as `p = 97`, as standards print them.

/// An expression or a statement.
#[derive(Clone, Debug)]
pub struct Node {
    /// The line of the input that a message about this node names.
    pub line: u32,
    pub kind: Kind,
    /// Its parts, in the order in which they run. Only an assignment differs: its value is the last child, and is
    /// worked out first.
    pub children: Vec<Node>,
}

/// What a node is. A kind whose comment names no children has none.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// A number as it is written, such as `97`, `0x61` or `1.5`. It has not been checked, and may be `12abc`.
    Number(String),
    /// A string with no escapes in it.
    Text(String),
    /// The name of a variable or a function.
    Name(String),
    /// The variable of a polynomial, such as GP's `'x`. It stays a variable even if the script has assigned `x`.
    Letter(String),
    /// A module or a member of one, by its dotted path. `from math import prod` assigns `Library("math.prod")`.
    Library(String),
    /// The right side of a line such as `b = 0x1b` in a list of assignments, kept as text. It uses no name that the
    /// list assigns.
    Written(String),
    /// A line such as `y^2 = x^3 + 7` in a list of assignments, kept as text.
    Equation(String),

    /// `-a`. The child is `a`.
    Negative,
    /// `a + b - c`. The children are the operands, one more than the operators. They are combined from left to right.
    Chain(Vec<Operator>),
    /// A list that can be changed in place, as Python's can. The children are its members.
    List,
    /// A list that cannot be changed in place: a tuple, a vector of GP, or a sequence of Magma. The children are its
    /// members.
    Tuple,
    /// The children are the first key, its value, the second key, and so on.
    Dictionary,
    /// Something that stands for any number of members or arguments. For `*rest` the child is `rest`, and for a range
    /// such as `1..5` the children are its bounds.
    Spread,
    /// The argument `name=value`. The child is the value.
    Keyword(String),
    /// `owner.name`. The child is the owner.
    Member(String),
    /// `list[index]`. The children are the list, and then the index unless the brackets are empty.
    Index,
    /// The children are the function, and then its arguments.
    Call,

    /// `a = b = value`. The children are one target or more, and then the value.
    Assign,
    /// `b += 1`. The children are the target and the operand.
    Update(Operator),
    /// The target of Sage's `F.<z> = …` or Magma's `F<z> := …`. It holds the names of the ring's generators, and the
    /// child is the name of the ring.
    WithLetters(Vec<String>),
    /// `from module import *`.
    ImportAll(String),

    /// The children run once each, and the last gives the value.
    Sequence,
    /// The children run in order, at most once each: they may be skipped, or end early. The reader takes what they
    /// assign as unknown afterwards.
    Branch,
    /// An `if`. The children are a condition, a block, a condition, a block, and so on, and perhaps a last block for
    /// `else`. Those that may not run are branches.
    Choice,
    /// The children run any number of times.
    Loop,
    /// Python's `for target in list: body`. The children are the list, an assignment of an unknown value to the
    /// target, and the body. If the reader does not know the list, it can treat the last two as a [`Kind::Loop`].
    Each,
    /// The children run as a sequence, in which these names are local.
    Scope(ScopeKind, Vec<String>),
    /// A function, with no name. The children are a [`Kind::Keyword`] for each default value, and then the body.
    Function(Box<Signature>),
    /// The child is the value that is returned.
    Return,
    /// Any way out of a block but `return`: `break`, `continue`, `next`, `raise`, `error`, Magma's `exit`, or the `quit`
    /// of GP or Magma. The node does not record which. It has no child, or one [`Kind::Other`] of the operands. After
    /// it, the rest of the innermost branch, loop or function does not run. Outside all of those, it ends the script.
    Stop,

    /// An operation that we do not follow, but that changes none of its operands, such as `not a`. The children are
    /// the operands. A list v is still known after `Read[v]`, but not after `Other[v]`.
    Read,
    /// Any other operation that we do not follow. It may keep or change its operands, which are the children. The text
    /// tells the user why the value is unknown.
    Other(&'static str),
    /// A statement that does not parse, with the reason. The children are the names in it. It could do anything, so no
    /// variable is known after it.
    Unparsed(&'static str),
}

/// An operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// The quotient rounded down: Python's `//`, GP's `\` and Magma's `div`.
    FloorDivide,
    Remainder,
    Power,
    ShiftLeft,
    ShiftRight,
    /// Exclusive or: Python's `^` and Sage's `^^`.
    Xor {
        /// It is written as `2^255` or `p^2`, where the writer surely meant a power.
        looks_like_power: bool,
    },
    /// Magma's `K!2`, which converts 2 into the ring K.
    Coerce,
    /// Python's `|`.
    BitOr,
    /// A comparison such as `<`, with its relation, or a test such as `in`, with none.
    Compare(Option<Relation>),
    /// `and` and `or`, which may not evaluate their right operand.
    Logic,
    /// An operator that we do not follow.
    Other,
}

impl Operator {
    /// The comparison that a sign or a word stands for, in any of the languages.
    pub fn comparison(sign: &str) -> Self {
        Self::Compare(match sign {
            "==" | "eq" => Some(Relation::Equal),
            "!=" | "<>" | "ne" => Some(Relation::Unequal),
            "<" | "lt" => Some(Relation::Less),
            "<=" | "le" => Some(Relation::AtMost),
            ">" | "gt" => Some(Relation::Greater),
            ">=" | "ge" => Some(Relation::AtLeast),
            _ => None,
        })
    }

    pub fn is_comparison(&self) -> bool {
        matches!(self, Self::Compare(_))
    }
}

/// What a comparison asks of its left operand and its right one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    /// Whether it holds between two operands that have this order.
    pub fn holds(self, ordering: std::cmp::Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::Unequal => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::AtLeast => ordering.is_ge(),
        }
    }
}

/// Which code sees the local names of a [`Kind::Scope`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    /// All the code that is written inside the scope, as for GP's `my` or the variable of a comprehension.
    Block,
    /// The body of a Python class, but not the functions inside it.
    Class,
    /// For GP's `local`: the code inside the scope, and also every function that it calls.
    Dynamic,
}

/// What the reader must know about a function, beside its body.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Signature {
    pub parameters: Vec<String>,
    /// The other names that are local to the function.
    pub locals: Vec<String>,
    /// The names that Python's `global` declares, sorted. They are the script's own, even if a function around this
    /// one has the same names.
    pub globals: Vec<String>,
    /// Each parameter takes one argument by value, and a call runs the body at once. It is false with `*args`,
    /// `yield` or `async`, for example. Only the calls of a plain function are followed.
    pub is_plain: bool,
}

/// Why a value is unknown, where there is nothing more exact to say.
pub const NOT_UNDERSTOOD: &str = "this statement is not understood";

/// Why the variable of a loop is unknown.
pub(super) const LOOP_CHANGES_IT: &str = "a loop changes it";

impl Node {
    pub fn new(line: u32, kind: Kind, children: Vec<Self>) -> Self {
        Self { line, kind, children }
    }

    /// A node with no children.
    pub fn leaf(line: u32, kind: Kind) -> Self {
        Self::new(line, kind, Vec::new())
    }

    /// This node as the only child of a new one.
    pub fn inside(self, kind: Kind) -> Self {
        Self::new(self.line, kind, vec![self])
    }

    /// A node of the kind [`Kind::Name`].
    pub fn named(line: u32, name: &str) -> Self {
        Self::leaf(line, Kind::Name(name.into()))
    }

    /// An operation on these operands that we do not follow.
    pub fn other(line: u32, operands: Vec<Self>) -> Self {
        Self::new(line, Kind::Other(NOT_UNDERSTOOD), operands)
    }

    /// An unknown value.
    pub fn unknown(line: u32) -> Self {
        Self::other(line, Vec::new())
    }

    /// The node itself if there is just one, and otherwise an operation on all of them that we do not follow.
    pub fn only_or_other(line: u32, mut nodes: Vec<Self>) -> Self {
        if nodes.len() == 1 { nodes.swap_remove(0) } else { Self::other(line, nodes) }
    }

    /// The node itself if there is just one, and otherwise the sequence of all of them.
    pub(super) fn only_or_sequence(line: u32, mut nodes: Vec<Self>) -> Self {
        if nodes.len() == 1 { nodes.swap_remove(0) } else { Self::new(line, Kind::Sequence, nodes) }
    }

    /// A statement that does nothing.
    pub(super) fn nothing(line: u32) -> Self {
        Self::leaf(line, Kind::Sequence)
    }

    /// `target = value`.
    pub fn assign(target: Self, value: Self) -> Self {
        Self::new(target.line, Kind::Assign, vec![target, value])
    }

    /// An assignment that makes the target unknown, for this reason.
    pub fn forget(target: Self, reason: &'static str) -> Self {
        let unknown = Self::leaf(target.line, Kind::Other(reason));
        Self::assign(target, unknown)
    }

    /// For a node such as `v` or `v[i]` that is being changed: an operation that evaluates the node, and then makes
    /// the whole variable `v` unknown. That is enough in GP and Magma, where no two variables share a list. `None`
    /// if the node is neither a variable nor a part of one. The operation's children are the node and the assignment.
    pub fn forget_variable(self) -> Option<Self> {
        let variable = Self::named(self.line, self.root().name()?);
        Some(Self::other(self.line, vec![self, Self::forget(variable, NOT_UNDERSTOOD)]))
    }

    /// A call of a function that the reader knows. It goes through the path `sage.all`, so it means that function
    /// even if the script has used the same name for something else.
    pub fn call_of(line: u32, function: &str, mut arguments: Vec<Self>) -> Self {
        arguments.insert(0, Self::leaf(line, Kind::Library(format!("sage.all.{function}"))));
        Self::new(line, Kind::Call, arguments)
    }

    /// A [`Kind::Chain`], or the only operand if there is no operator.
    pub fn chain(mut operands: Vec<Self>, operators: Vec<Operator>) -> Self {
        if operators.is_empty() {
            return operands.swap_remove(0);
        }
        Self::new(operands[0].line, Kind::Chain(operators), operands)
    }

    /// The name, if this node is just a name.
    pub fn name(&self) -> Option<&str> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// This node and all those below it. Each node comes before its children, and the children come in their order.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let node = waiting.pop()?;
            waiting.extend(node.children.iter().rev());
            Some(node)
        })
    }

    /// Whether this node may stand on the left of an assignment.
    pub fn is_target(&self) -> bool {
        match self.kind {
            Kind::Name(_) | Kind::Member(_) | Kind::Index | Kind::WithLetters(_) => true,
            Kind::List | Kind::Tuple | Kind::Spread => self.children.iter().all(Self::is_target),
            _ => false,
        }
    }

    /// Adds the names that get a value if this node is the target of an assignment: `a` and `b` for `(a, b)`, but
    /// none for `v[1]`. For `F.<z>` they are `z` and `F`.
    pub fn add_target_names(&self, names: &mut Vec<String>) {
        match &self.kind {
            Kind::Name(name) => return names.push(name.clone()),
            Kind::WithLetters(letters) => names.extend_from_slice(letters),
            Kind::List | Kind::Tuple | Kind::Spread => {}
            _ => return,
        }
        self.children.iter().for_each(|part| part.add_target_names(names));
    }

    /// The node without its indices and members: `c` for `c[1].x`.
    pub fn root(&self) -> &Self {
        match self.kind {
            Kind::Member(_) | Kind::Index => self.children[0].root(),
            _ => self,
        }
    }

    /// The targets of an assignment or an update. Any other node has none.
    pub fn targets(&self) -> &[Self] {
        // The last child is the value.
        match self.kind {
            Kind::Assign | Kind::Update(_) => &self.children[..self.children.len() - 1],
            _ => &[],
        }
    }

    /// The names that running this node may assign, in the scope that the node stands in. What the body of a
    /// function assigns does not count, and neither do the local names of an inner block or class.
    pub fn assigned_names(&self) -> Vec<String> {
        let mut names = Vec::new();
        self.targets().iter().for_each(|target| target.add_target_names(&mut names));
        let runs_here = match self.kind {
            // The default values run where the function is defined, but its body, the last child, does not.
            Kind::Function(_) => &self.children[..self.children.len() - 1],
            _ => &self.children[..],
        };
        names.extend(runs_here.iter().flat_map(Self::assigned_names));
        // The names of GP's `local` stay in, since the reader assigns the outer variables, and later restores them.
        if let Kind::Scope(ScopeKind::Block | ScopeKind::Class, own) = &self.kind {
            remove_names(&mut names, own);
        }
        names
    }
}

/// Removes every name that is among the unwanted ones.
pub fn remove_names(names: &mut Vec<String>, unwanted: &[String]) {
    let unwanted: std::collections::HashSet<&String> = unwanted.iter().collect();
    names.retain(|name| !unwanted.contains(name));
}
