//! Reads records back into syntax. It refuses only what the syntax tree cannot
//! hold, or what would exhaust the stack; the rest is the verifier's job.

use super::wire::{ATOM_CODE_BITS, Reader, TOO_LARGE, UNKNOWN_CODE, atom, def, object, stmt, tail};
use super::{DecodeError, Decoded, at_most};
use crate::{
    Alt, Atom, Atoms, Binding, Body, Call, Case, Con, Def, Function, Global, GlobalId, Hints, Join,
    Label, NameId, Object, Op, Pos, Position, Prim, Rep, Reps, Signature, Stmt, Supply, Switch,
    Tail, Thunk, Var, Vars, limits,
};
use dashu_int::{IBig, UBig};

/// The tables whose entries are copied into code, and not referred to by number.
pub trait Tables {
    fn prim(&self, index: usize) -> Option<Prim>;
    fn con(&self, index: usize) -> Option<Con>;
}

const OUT_OF_RANGE: DecodeError = DecodeError::Damaged("an index is out of range");

pub fn position(reader: &mut Reader) -> Decoded<Position> {
    Ok(Position {
        file: NameId(reader.number()?),
        line: reader.number()?,
        column: reader.number()?,
        inlined_at: Pos(reader.number()?),
    })
}

pub fn prim(reader: &mut Reader) -> Decoded<Prim> {
    let name = reader.text()?;
    Prim::from_name(name).ok_or_else(|| DecodeError::NewerPrimitive(name.into()))
}

pub fn con(reader: &mut Reader) -> Decoded<Con> {
    Ok(Con {
        tag: reader.number()?,
        vals: reader.number()?,
        ints: reader.number()?,
        floats: reader.number()?,
        name: NameId(reader.number()?),
    })
}

/// The start of a global's record, which is enough to link against it.
pub struct Header<'a> {
    pub name: &'a str,
    pub exported: bool,
    pub hints: Hints,
    code: u8,
}

impl<'a> Header<'a> {
    pub fn read(reader: &mut Reader<'a>) -> Decoded<Self> {
        Ok(Header {
            name: reader.text()?,
            exported: reader.choice()?,
            hints: hints(reader)?,
            code: reader.byte()?,
        })
    }

    pub fn is_extern(&self) -> bool {
        matches!(self.code, def::EXTERN | def::EXTERN_FUN)
    }

    /// Reads on from the header. Functions, defined or not, start alike.
    pub fn signature(&self, reader: &mut Reader) -> Decoded<Option<Signature>> {
        if !matches!(self.code, def::FUN | def::EXTERN_FUN) {
            return Ok(None);
        }
        Ok(Some(Signature {
            params: reps(reader)?,
            results: reps(reader)?,
        }))
    }
}

fn hints(reader: &mut Reader) -> Decoded<Hints> {
    let ((inline, yields), (dictionary, cost)) = (reader.choice()?, reader.choice()?);
    Ok(Hints {
        inline,
        dictionary,
        cost,
        yields,
        role: reader.choice()?,
        fusible: reader.number::<u32>()?.checked_sub(1).map(GlobalId),
    })
}

fn reps(reader: &mut Reader) -> Decoded<Reps> {
    (0..reader.count()?).map(|_| reader.choice()).collect()
}

pub fn global(reader: &mut Reader, tables: &dyn Tables) -> Decoded<Global> {
    let header = Header::read(reader)?;
    let mut decoder = Decoder {
        reader,
        tables,
        vars: Vec::new(),
        supply: Supply::default(),
        nesting: 0,
    };
    let def = decoder.def(&header)?;
    Ok(Global {
        name: header.name.into(),
        def,
        exported: header.exported,
        hints: header.hints,
        supply: decoder.supply,
    })
}

struct Decoder<'a, 'r> {
    reader: &'r mut Reader<'a>,
    tables: &'r dyn Tables,
    /// Every variable bound so far.
    vars: Vec<Var>,
    supply: Supply,
    nesting: usize,
}

impl Decoder<'_, '_> {
    fn def(&mut self, header: &Header) -> Decoded<Def> {
        Ok(match header.code {
            def::EXTERN | def::EXTERN_FUN => Def::Extern(header.signature(self.reader)?),
            def::FUN => Def::Fun(self.function()?),
            def::THUNK => Def::Thunk(self.body()?),
            def::CON => {
                let con = self.con()?;
                Def::Con(con, self.atoms_of(con.field_count())?)
            }
            def::BYTES => Def::Bytes(self.reader.bytes()?.into()),
            def::INTEGER => {
                let is_negative: bool = self.reader.choice()?;
                let magnitude = IBig::from(UBig::from_le_bytes(self.reader.bytes()?));
                Def::Integer(if is_negative { -magnitude } else { magnitude })
            }
            _ => return Err(UNKNOWN_CODE),
        })
    }

    fn function(&mut self) -> Decoded<Function> {
        Ok(Function {
            params: self.binders()?,
            results: reps(self.reader)?,
            one_shot: self.reader.choice()?,
            body: self.body()?,
        })
    }

    fn body(&mut self) -> Decoded<Body> {
        self.nesting += 1;
        at_most(self.nesting, limits::NESTING, "bodies inside bodies")?;
        let body = Body {
            stmts: self.list(Self::stmt)?,
            tail: self.tail()?,
        };
        self.nesting -= 1;
        Ok(body)
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Decoded<T>) -> Decoded<Vec<T>> {
        /// A longer list must show its items before it is given room for them.
        const TRUSTED_ITEMS: usize = 1 << 10;
        let count = self.reader.count()?;
        let mut items = Vec::with_capacity(count.min(TRUSTED_ITEMS));
        for _ in 0..count {
            at_most(self.vars.len(), limits::BINDERS, "variables in one global")?;
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn stmt(&mut self) -> Decoded<Stmt> {
        Ok(match self.reader.byte()? {
            stmt::ALLOC => {
                let (object, pos) = (self.object()?, self.pos()?);
                let var = self.bind(Rep::Val);
                Stmt::Alloc(Binding { var, object, pos })
            }
            stmt::REC => {
                let vars = self.list(|decoder| Ok(decoder.bind(Rep::Val)))?;
                let bindings = vars.into_iter().map(|var| {
                    let (object, pos) = (self.object()?, self.pos()?);
                    Ok(Binding { var, object, pos })
                });
                Stmt::Rec(bindings.collect::<Decoded<_>>()?)
            }
            stmt::JOIN => {
                let (params, body) = (self.binders()?, self.body()?);
                let label = self.supply.label();
                Stmt::Join(Join {
                    label,
                    params,
                    body,
                })
            }
            stmt::LOOP => {
                let labels = self.list(|decoder| Ok(decoder.supply.label()))?;
                let joins = labels.into_iter().map(|label| {
                    let (params, body) = (self.binders()?, self.body()?);
                    Ok(Join {
                        label,
                        params,
                        body,
                    })
                });
                Stmt::Loop(joins.collect::<Decoded<_>>()?)
            }
            code => {
                let ((op, vars), pos) = (self.op(code)?, self.pos()?);
                Stmt::Let { vars, op, pos }
            }
        })
    }

    fn op(&mut self, code: u8) -> Decoded<(Op, Vars)> {
        Ok(match code {
            stmt::MOVE => {
                let atom = self.atom()?;
                (Op::Move(atom), Vars::from_slice(&[self.bind(atom.rep())]))
            }
            stmt::EVAL => (
                Op::Eval(self.atom()?),
                Vars::from_slice(&[self.bind(Rep::Val)]),
            ),
            stmt::CALL => (Op::Call(self.call()?), self.binders()?),
            stmt::PRIM => {
                let prim = self
                    .tables
                    .prim(self.reader.number()?)
                    .ok_or(OUT_OF_RANGE)?;
                let args = self.atoms_of(prim.params().len())?;
                let results = prim.results().iter().map(|kind| self.bind(kind.rep()));
                (Op::Prim(prim, args), results.collect())
            }
            _ => return Err(UNKNOWN_CODE),
        })
    }

    fn call(&mut self) -> Decoded<Call> {
        Ok(Call {
            callee: self.atom()?,
            args: self.atoms()?,
            effect: self.reader.choice()?,
        })
    }

    fn object(&mut self) -> Decoded<Object> {
        Ok(match self.reader.byte()? {
            object::CON => {
                let con = self.con()?;
                Object::Con(con, self.atoms_of(con.field_count())?)
            }
            object::FUN => Object::Fun(Box::new(self.function()?)),
            object::THUNK => Object::Thunk(Box::new(Thunk {
                once: self.reader.choice()?,
                body: self.body()?,
            })),
            _ => return Err(UNKNOWN_CODE),
        })
    }

    fn tail(&mut self) -> Decoded<Tail> {
        Ok(match self.reader.byte()? {
            tail::RETURN => Tail::Return(self.atoms()?),
            tail::EVAL => Tail::Eval(self.atom()?, self.pos()?),
            tail::CALL => Tail::Call(self.call()?, self.pos()?),
            tail::JUMP => Tail::Jump(self.label()?, self.atoms()?),
            tail::CASE => Tail::Case(Box::new(Case {
                value: self.atom()?,
                pos: self.pos()?,
                alts: self.list(Self::alt)?,
                default: self
                    .reader
                    .choice::<bool>()?
                    .then(|| self.body())
                    .transpose()?,
            })),
            tail::SWITCH => Tail::Switch(Box::new(Switch {
                value: self.atom()?,
                arms: self.list(|decoder| Ok((decoder.reader.signed()?, decoder.body()?)))?,
                default: self.body()?,
            })),
            tail::RAISE => Tail::Raise(self.atom()?, self.reader.choice()?, self.pos()?),
            tail::UNREACHABLE => Tail::Unreachable,
            _ => return Err(UNKNOWN_CODE),
        })
    }

    fn alt(&mut self) -> Decoded<Alt> {
        Ok(Alt {
            con: self.con()?,
            fields: self.binders()?,
            body: self.body()?,
        })
    }

    fn binders(&mut self) -> Decoded<Vars> {
        let mut vars = Vars::new();
        for _ in 0..self.reader.count()? {
            let rep = self.reader.choice()?;
            vars.push(self.bind(rep));
        }
        Ok(vars)
    }

    fn bind(&mut self, rep: Rep) -> Var {
        let var = self.supply.var(rep);
        self.vars.push(var);
        var
    }

    fn label(&mut self) -> Decoded<Label> {
        let label = (0..self.supply.labels).nth_back(self.reader.number()?);
        label.map(Label).ok_or(OUT_OF_RANGE)
    }

    fn atoms(&mut self) -> Decoded<Atoms> {
        let count = self.reader.count()?;
        self.atoms_of(count)
    }

    fn atoms_of(&mut self, count: usize) -> Decoded<Atoms> {
        let mut atoms = Atoms::with_capacity(count);
        for _ in 0..count {
            atoms.push(self.atom()?);
        }
        Ok(atoms)
    }

    fn atom(&mut self) -> Decoded<Atom> {
        let number: u64 = self.reader.number()?;
        let index = u32::try_from(number >> ATOM_CODE_BITS).map_err(|_| TOO_LARGE)?;
        Ok(
            match (number as u8 % (1 << ATOM_CODE_BITS), index as usize) {
                (atom::VAR, distance) => {
                    Atom::Var(*self.vars.iter().nth_back(distance).ok_or(OUT_OF_RANGE)?)
                }
                (atom::GLOBAL, _) => Atom::Global(GlobalId(index)),
                (atom::CON, index) => Atom::Con(self.tables.con(index).ok_or(OUT_OF_RANGE)?),
                (atom::INT, 0) => Atom::Int(self.reader.signed()?),
                (atom::BOXED_INT, 0) => Atom::BoxedInt(self.reader.signed()?),
                (atom::FLOAT, 0) => Atom::Float(u64::from_le_bytes(self.reader.array()?)),
                (atom::BOXED_FLOAT, 0) => {
                    Atom::BoxedFloat(u64::from_le_bytes(self.reader.array()?))
                }
                _ => return Err(UNKNOWN_CODE),
            },
        )
    }

    fn con(&mut self) -> Decoded<Con> {
        self.tables.con(self.reader.number()?).ok_or(OUT_OF_RANGE)
    }

    fn pos(&mut self) -> Decoded<Pos> {
        self.reader.number().map(Pos)
    }
}
