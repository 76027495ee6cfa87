//! The values of terms: a table of variables for each function.

use smallvec::SmallVec;

use super::cnf::{Cnf, Purpose, SatLiteral};
use super::frame::FrameVariables;
use crate::bits::{Map, Tuples};
use crate::search::ground::schema::{Application, SymbolId};
use crate::search::support::{Allowance, Halting};

pub type Objects = SmallVec<[u32; 6]>;

/// What a term denotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Object(u32),
    /// The first of a block of variables, one for each object. A variable is true if the term denotes
    /// that object.
    Unknown(SatLiteral),
}

pub type Arguments = SmallVec<[Value; 4]>;

/// One entry of a function's table.
pub struct FunctionEntry {
    pub symbol: SymbolId,
    pub arguments: Objects,
    pub value: SatLiteral,
}

#[derive(Default)]
pub struct Values {
    known: Map<(SymbolId, Arguments), SatLiteral>,
    pub cells: Vec<FunctionEntry>,
    constants: usize,
}

/// Calls `visit` for each way to give the arguments objects, with the negations of the literals that
/// say that they have those.
pub fn for_each_case(
    arguments: &[Value],
    objects: usize,
    mut visit: impl FnMut(Objects, &mut Vec<SatLiteral>) -> Halting<()>,
) -> Halting<()> {
    let unknown = arguments
        .iter()
        .filter(|at| matches!(at, Value::Unknown(_)));
    let mut tuples = Tuples::new(unknown.count(), objects);
    let mut clause = Vec::new();
    while let Some(tuple) = tuples.next() {
        clause.clear();
        let case = arguments.iter().map(|&argument| match argument {
            Value::Object(object) => object,
            Value::Unknown(first) => {
                let object = tuple[clause.len()];
                clause.push(!first.plus(object));
                object as u32
            }
        });
        visit(case.collect(), &mut clause)?;
    }
    Ok(())
}

impl Values {
    /// Appends the value of each application.
    pub fn run(
        &mut self,
        applications: &[Application],
        values: &mut Vec<Value>,
        frame: &FrameVariables,
        cnf: &mut Cnf,
        allowance: &mut Allowance<'_>,
    ) -> Halting<()> {
        for Application { symbol, arguments } in applications {
            let arguments: Arguments = arguments.iter().map(|&at| values[at as usize]).collect();
            values.push(match frame.size.objects {
                1 => Value::Object(0),
                _ => Value::Unknown(self.apply(*symbol, arguments, frame, cnf, allowance)?),
            });
        }
        Ok(())
    }

    fn apply(
        &mut self,
        symbol: SymbolId,
        arguments: Arguments,
        frame: &FrameVariables,
        cnf: &mut Cnf,
        allowance: &mut Allowance<'_>,
    ) -> Halting<SatLiteral> {
        let known = arguments.iter().map(|&argument| match argument {
            Value::Object(object) => Some(object),
            Value::Unknown(_) => None,
        });
        if let Some(objects) = known.collect::<Option<Objects>>() {
            return Ok(self.cell(symbol, objects, frame, cnf));
        }
        let key = (symbol, arguments);
        if let Some(&value) = self.known.get(&key) {
            return Ok(value);
        }
        let objects = frame.size.objects;
        let value = cnf.block(objects);
        for_each_case(&key.1, objects, |case, unless| {
            let cell = self.cell(symbol, case, frame, cnf);
            for object in 0..objects {
                let then = [!cell.plus(object), value.plus(object)];
                cnf.require(unless.iter().copied().chain(then));
            }
            cnf.account(objects, allowance)
        })?;
        self.known.insert(key, value);
        Ok(value)
    }

    /// No clause says that an application has only one value. A second value would only add
    /// obligations, and shrinking the model picks one.
    fn cell(
        &mut self,
        symbol: SymbolId,
        arguments: Objects,
        frame: &FrameVariables,
        cnf: &mut Cnf,
    ) -> SatLiteral {
        let key = (
            symbol,
            arguments.iter().map(|&at| Value::Object(at)).collect(),
        );
        if let Some(&value) = self.known.get(&key) {
            return value;
        }
        let objects = frame.size.objects;
        let value = cnf.block(objects);
        cnf.require((0..objects).map(|object| value.plus(object)));
        if arguments.is_empty() {
            // The objects can be numbered so that the nth constant is one of the first n.
            self.constants += 1;
            for object in self.constants..objects {
                cnf.add(Purpose::Symmetry, [!value.plus(object)]);
            }
        }
        // Each domain is closed under the functions.
        for world in (0..frame.size.worlds).filter(|_| frame.is_ordered()) {
            let outside = arguments
                .iter()
                .map(|&at| !frame.has_object(world, at as usize));
            for object in 0..objects {
                let then = [!value.plus(object), frame.has_object(world, object)];
                cnf.require(outside.clone().chain(then));
            }
        }
        self.known.insert(key, value);
        self.cells.push(FunctionEntry {
            symbol,
            arguments,
            value,
        });
        value
    }
}
