//! What one step becomes in typed code, given the forms of its arguments. The optimiser and the emitter both ask here.

use apl_front::ir::{Action, Atom, Change, FnId, Form, Forms, Fun, Machine, Mentions, Operand, Slot, Value};
use apl_language::{Method, Number, Operator, Primitive};

/// A scalar, or one item of a strand.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub atom: &'a Atom,
    pub at: usize,
    pub machine: Machine,
}

/// The index along each axis of one item.
pub(crate) type Coordinates<'a> = Vec<Part<'a>>;

pub(crate) enum Lowering<'a> {
    /// The value of an atom or a cell.
    Copy(Atom),
    /// A scalar function, with its arguments for each item of the result.
    Arithmetic(Method, Vec<Vec<Part<'a>>>),
    /// Whether each pair is equal, or else whether some pair is not.
    Matches {
        pairs: Vec<Vec<Part<'a>>>,
        is_negated: bool,
    },
    /// Items in another arrangement.
    Parts(Vec<Part<'a>>),
    /// A reduction of some items, or of a function of some pairs.
    Total(Method, Option<Method>, Vec<Vec<Part<'a>>>),
    /// The items of a strand at some indices.
    Among(Vec<Part<'a>>, Vec<Part<'a>>),
    Count(usize),
    Tally(&'a Atom),
    Items {
        array: &'a Atom,
        places: Vec<Coordinates<'a>>,
        is_disclosed: bool,
    },
    Row(&'a Atom, Part<'a>),
    Call(FnId, &'a [Atom]),
    /// `f⍣n` or `f⍣g`
    Power(FnId, &'a Operand, &'a [Atom]),
    /// The step stays as it is in general code. A light one takes little time and cannot be fused with another.
    General {
        is_light: bool,
    },
}

/// What is known of a step's result.
pub(crate) enum Gives {
    Form(Form),
    /// Anything, so that its form is a guess.
    Any,
    /// A simple vector, of this length if that is known.
    Vector(Option<usize>),
}

type Lowered<'a> = Option<(Lowering<'a>, Gives)>;

#[derive(Clone, Copy)]
pub(crate) struct Lowerer<'f> {
    pub forms: &'f Forms,
    pub has_version: &'f dyn Fn(FnId) -> bool,
}

fn machines(parts: &[Part<'_>]) -> Vec<Machine> {
    parts.iter().map(|part| part.machine).collect()
}

/// The type that `method` gives for these arguments, if it takes them.
pub(crate) fn yielded(method: Method, arguments: &[Part<'_>]) -> Option<Machine> {
    match arguments.iter().map(|part| Some(part.machine)).reduce(|a, w| a?.join(w?))?? {
        Machine::Char => matches!(method, Method::Eq | Method::Ne).then_some(Machine::Int),
        widest => Some(widest.through(method).1),
    }
}

fn rearranged(parts: Vec<Part<'_>>) -> Lowered<'_> {
    let form = Some(Form::of_vector(machines(&parts))).filter(|form| *form != Form::Array)?;
    Some((Lowering::Parts(parts), Gives::Form(form)))
}

impl Lowerer<'_> {
    pub fn form(self, atom: &Atom) -> Option<Form> {
        atom.form(self.forms)
    }

    fn is_array(self, atom: &Atom) -> bool {
        self.form(atom) == Some(Form::Array)
    }

    fn is_scalar(self, atom: &Atom) -> bool {
        matches!(self.form(atom), Some(Form::Scalar(_)))
    }

    /// The items of a scalar or a strand.
    pub fn parts(self, atom: &Atom) -> Option<Vec<Part<'_>>> {
        Some(self.form(atom)?.items()?.iter().enumerate().map(|(at, &machine)| Part { atom, at, machine }).collect())
    }

    fn strand(self, atom: &Atom) -> Option<Vec<Part<'_>>> {
        self.parts(atom).filter(|_| !self.is_scalar(atom))
    }

    pub fn numbers(self, atom: &Atom) -> Option<Vec<Part<'_>>> {
        self.parts(atom).filter(|parts| parts.iter().all(|part| part.machine.is_number()))
    }

    pub fn number(self, atom: &Atom) -> Option<Part<'_>> {
        self.numbers(atom).filter(|_| self.is_scalar(atom)).map(|parts| parts[0])
    }

    /// The items that a scalar function pairs.
    fn paired(self, arguments: &[Atom]) -> Option<Vec<Vec<Part<'_>>>> {
        let sides = arguments.iter().map(|side| self.parts(side)).collect::<Option<Vec<_>>>()?;
        let count = sides.iter().map(Vec::len).max()?;
        sides.iter().all(|side| [1, count].contains(&side.len())).then_some(())?;
        Some((0..count).map(|at| sides.iter().map(|side| side[at % side.len()]).collect()).collect())
    }

    /// The items that brackets select, and whether they make a vector.
    pub fn places(self, indices: &[Option<Atom>]) -> Option<(Vec<Coordinates<'_>>, bool)> {
        if let [Some(only)] = indices {
            return self.places_of_one(only);
        }
        let coordinates = indices.iter().map(|index| self.number(index.as_ref()?)).collect::<Option<_>>()?;
        Some((vec![coordinates], false))
    }

    fn places_of_one(self, index: &Atom) -> Option<(Vec<Coordinates<'_>>, bool)> {
        if let Form::Enclosed(items) = self.form(index)? {
            let parts = items.iter().enumerate().map(|(at, &machine)| Part { atom: index, at, machine });
            return items.iter().all(|item| item.is_number()).then(|| (vec![parts.collect()], false));
        }
        Some((self.numbers(index)?.into_iter().map(|part| vec![part]).collect(), !self.is_scalar(index)))
    }

    /// For an assignment of single items: their places, their values, and the function of a modified assignment.
    pub fn assignment<'a>(self, change: &'a Change, value: &'a Atom) -> Option<Assignment<'a>> {
        let (places, values, method) = match change {
            Change::Indexed(indices) => (self.places(indices)?.0, value, None),
            Change::IndexedModified(indices, function) => {
                (self.places(indices)?.0, value, Some(function.primitive()?.method(2)?))
            }
            Change::AlongPath(path) => (vec![vec![self.number(path)?]], value, None),
            Change::Amended { operand: Operand::Array(values), .. } => (self.places_of_one(value)?.0, values, None),
            _ => return None,
        };
        let fits = match (self.form(values)?, method) {
            (Form::Array, None) => places.len() == 1,
            (form, Some(_)) if form.numbers().is_none() => false,
            (Form::Scalar(_), _) => true,
            (Form::Strand(items), _) => items.len() == places.len() && places.len() > 1,
            _ => false,
        };
        fits.then_some(Assignment { places, values, method })
    }

    /// `None` if typed code cannot take the step, or an argument has no form yet.
    pub fn value(self, value: &Value) -> Lowered<'_> {
        let copy = |atom: Atom| Some((Lowering::Copy(atom.clone()), Gives::Form(self.form(&atom)?)));
        match value {
            Value::Atom(atom) => return copy(atom.clone()),
            Value::Load(cell) | Value::Result(cell) => return copy(Atom::Var(*cell)),
            _ => {}
        }
        let action = Action::Discard(value.clone());
        let forms = action.inputs().0.into_iter().map(|atom| self.form(atom)).collect::<Option<Vec<_>>>()?;
        self.typed(value).or_else(|| self.general(value, &forms))
    }

    fn typed(self, value: &Value) -> Lowered<'_> {
        if let Some((method, arguments)) = value.method_call() {
            let items = self.paired(arguments)?;
            let results = items.iter().map(|arguments| yielded(method, arguments)).collect::<Option<Vec<_>>>()?;
            let are_scalars = arguments.iter().all(|argument| self.is_scalar(argument));
            let form = if are_scalars { Form::Scalar(results[0]) } else { Form::Strand(results) };
            return Some((Lowering::Arithmetic(method, items), Gives::Form(form)));
        }
        match value {
            Value::Strand(items) if items.iter().all(|item| self.is_scalar(item)) => {
                rearranged(items.iter().map(|item| Some(self.parts(item)?[0])).collect::<Option<_>>()?)
            }
            Value::Index(array, indices) => self.index(array, indices),
            Value::Call(Fun::Primitive(function), arguments) => self.primitive(*function, arguments),
            Value::Call(Fun::Derived(operator, operands), arguments) => self.derived(*operator, operands, arguments),
            Value::Call(function, arguments) => {
                let id = function.instance().filter(|&id| (self.has_version)(id))?;
                Some((Lowering::Call(id, arguments), Gives::Any))
            }
            _ => None,
        }
    }

    fn index<'a>(self, array: &'a Atom, indices: &'a [Option<Atom>]) -> Lowered<'a> {
        match indices {
            [Some(index)] if !self.is_array(array) => self.among(array, index),
            [Some(row), None] if self.is_array(array) => {
                Some((Lowering::Row(array, self.number(row)?), Gives::Vector(None)))
            }
            _ => {
                let (places, is_vector) = self.places(indices).filter(|_| self.is_array(array))?;
                let gives = if is_vector { Gives::Vector(Some(places.len())) } else { Gives::Any };
                Some((Lowering::Items { array, places, is_disclosed: false }, gives))
            }
        }
    }

    fn among<'a>(self, strand: &'a Atom, index: &'a Atom) -> Lowered<'a> {
        let (items, indices) = (self.strand(strand)?, self.numbers(index)?);
        let item = items.iter().map(|part| Some(part.machine)).reduce(|a, w| a?.join(w?))??;
        let form = if self.is_scalar(index) { Form::Scalar(item) } else { Form::Strand(vec![item; indices.len()]) };
        Some((Lowering::Among(items, indices), Gives::Form(form)))
    }

    fn primitive(self, function: Primitive, arguments: &[Atom]) -> Lowered<'_> {
        use Primitive::*;
        let int = Gives::Form(Form::Scalar(Machine::Int));
        match (function, arguments) {
            (Tally, [w]) if self.is_array(w) => Some((Lowering::Tally(w), int)),
            (Tally, [w]) => Some((Lowering::Count(self.strand(w)?.len()), int)),
            (Pick | Index, [a, w]) if self.is_array(w) => {
                let coordinates = if function == Pick { vec![self.number(a)?] } else { self.numbers(a)? };
                Some((
                    Lowering::Items { array: w, places: vec![coordinates], is_disclosed: function == Pick },
                    Gives::Any,
                ))
            }
            (Pick | Index, [a, w]) if self.is_scalar(a) => self.among(w, a),
            (Match | Tally, [a, w]) => {
                let is_alike = self.is_scalar(a) == self.is_scalar(w) && self.parts(a)?.len() == self.parts(w)?.len();
                let pairs = self.paired(arguments).filter(|_| is_alike)?;
                pairs.iter().try_for_each(|pair| yielded(Method::Eq, pair).map(drop))?;
                Some((Lowering::Matches { pairs, is_negated: function == Tally }, int))
            }
            (Catenate | CatenateFirst, [a, w]) => rearranged([self.parts(a)?, self.parts(w)?].concat()),
            (Catenate, [w]) => rearranged(self.parts(w)?),
            (Rotate | RotateFirst, [w]) => rearranged(self.strand(w)?.into_iter().rev().collect()),
            (Take | Drop | Rotate | RotateFirst, [Atom::Number(Number::Int(amount)), w]) => {
                let mut parts = self.strand(w)?;
                let count = usize::try_from(amount.unsigned_abs()).ok().filter(|&count| count <= parts.len())?;
                let cut = if *amount < 0 { parts.len() - count } else { count };
                let back = parts.split_off(cut);
                rearranged(match function {
                    Rotate | RotateFirst => [back, parts].concat(),
                    _ if (function == Take) == (*amount < 0) => back,
                    _ => parts,
                })
            }
            (Enclose, [w]) => {
                let parts = self.parts(w)?;
                let form = if self.is_scalar(w) { self.form(w)? } else { Form::Enclosed(machines(&parts)) };
                Some((Lowering::Parts(parts), Gives::Form(form)))
            }
            _ => None,
        }
    }

    fn derived<'a>(self, operator: Operator, operands: &'a [Operand], arguments: &'a [Atom]) -> Lowered<'a> {
        let method = |operand: &Operand| operand.primitive()?.method(2);
        let (total, term, items) = match (operator, operands, arguments) {
            (Operator::Reduce | Operator::ReduceFirst, [f], [w]) => {
                (method(f)?, None, self.strand(w)?.into_iter().map(|part| vec![part]).collect())
            }
            (Operator::Inner, [f, g], [a, w]) if self.strand(a)?.len() == self.strand(w)?.len() => {
                (method(f)?, Some(method(g)?), self.paired(arguments)?)
            }
            (Operator::Repeat | Operator::Until, [step, limit], _) => return self.power(step, limit, arguments),
            _ => return None,
        };
        let terms = items.iter().map(|parts: &Vec<Part<'_>>| match term {
            Some(term) => yielded(term, parts),
            None => Some(parts[0].machine).filter(|item| item.is_number()),
        });
        let result = terms.rev().reduce(|total_so_far, term| Some(term?.max(total_so_far?).through(total).1))??;
        Some((Lowering::Total(total, term, items), Gives::Form(Form::Scalar(result))))
    }

    fn power<'a>(self, step: &'a Operand, limit: &'a Operand, arguments: &'a [Atom]) -> Lowered<'a> {
        let has_limit = match limit {
            Operand::Array(count) => self.number(count).is_some(),
            Operand::Function(Fun::Primitive(test)) => matches!(test, Primitive::Match | Primitive::Equal),
            test => test.instance().is_some_and(self.has_version),
        };
        let id = step.instance().filter(|&id| has_limit && (self.has_version)(id))?;
        Some((Lowering::Power(id, limit, arguments), Gives::Any))
    }

    fn general<'a>(self, value: &'a Value, forms: &[Form]) -> Lowered<'a> {
        use Primitive::*;
        let is_typed = |at: usize| forms.get(at).is_some_and(|form| *form != Form::Array);
        // A function of whole arrays that is given a scalar shows that a guess was wrong.
        let is_of_scalar = matches!(forms.last(), Some(Form::Scalar(_)));
        let (is_light, gives) = match value {
            Value::Strand(_) => (true, Gives::Form(Form::Array)),
            Value::Niladic(niladic) if niladic.is_constant() => (true, Gives::Form(Form::Array)),
            Value::Table(table) if !table.holds_namespace() => (false, Gives::Form(Form::Array)),
            Value::Index(..) if !matches!(forms[0], Form::Scalar(_)) => (false, Gives::Any),
            Value::Call(Fun::Primitive(function), arguments) if function.properties().is_pure => {
                match (function, arguments.len()) {
                    (Match | Tally | DepthUpTo | CaseList | Branch, 2) => {
                        (true, Gives::Form(Form::Scalar(Machine::Int)))
                    }
                    (Member, 2) if matches!(forms[0], Form::Scalar(_)) => {
                        (true, Gives::Form(Form::Scalar(Machine::Int)))
                    }
                    (Iota, 2) if is_of_scalar => (true, Gives::Form(Form::Scalar(Machine::Int))),
                    (Reshape, 1) => (true, Gives::Vector(None)),
                    (Enclose, 1) => (true, Gives::Form(Form::Array)),
                    (Pick | FirstOfReverse, _) if !is_of_scalar => (true, Gives::Any),
                    (Ucs | Decode | Encode, _) => ((0..forms.len()).all(is_typed), Gives::Any),
                    // Only general code can fuse arithmetic on arrays, or append to one that it no longer needs.
                    _ if function.yields(arguments.len()).is_some() => (true, Gives::Any),
                    (Catenate | CatenateFirst, 2) if !is_typed(0) && arguments[0].var().is_some() => return None,
                    _ => (false, Gives::Any),
                }
            }
            Value::Call(function @ Fun::Derived(operator, _), _) if function.is_pure() && !is_of_scalar => {
                use Operator::{Inner, Outer, Reduce, ReduceFirst, Scan, ScanFirst};
                let reads_only_arguments = Mentions::of_function(function).reads.is_empty();
                matches!(operator, Inner | Outer | Reduce | ReduceFirst | Scan | ScanFirst).then_some(())?;
                reads_only_arguments.then_some((false, Gives::Any))?
            }
            Value::Call(function, _) if function.instance().is_some() => (false, Gives::Any),
            _ => return None,
        };
        Some((Lowering::General { is_light }, gives))
    }

    /// The form of a function's result or of a variable.
    pub fn slot(self, slot: Slot) -> Option<Form> {
        self.forms.get(&slot).cloned()
    }
}

pub(crate) struct Assignment<'a> {
    pub places: Vec<Coordinates<'a>>,
    pub values: &'a Atom,
    pub method: Option<Method>,
}
