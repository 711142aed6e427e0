//! The typed tree of a translation unit: plain data in arenas, which any number of threads may read.
//!
//! Index a [`Unit`] with any id or list: `unit[expr].kind`, `unit[arguments]`.

mod expr;
mod stmt;
mod symbol;

pub use self::expr::*;
pub use self::stmt::*;
pub use self::symbol::*;
use crate::arena::{Arena, List, index_by};
use crate::attributes::{Flags, WrittenAttribute};
use crate::source::Span;
use crate::types::{BitField, Field, FieldId, Types};

#[derive(Debug)]
pub struct Unit {
    pub types: Types,
    /// In order of first declaration. Most are unused prototypes.
    pub symbols: Arena<Symbol>,
    pub functions: Arena<Function>,
    pub locals: Arena<Local>,
    pub labels: Arena<Label>,
    pub exprs: Arena<Expr>,
    pub stmts: Arena<Stmt>,
    pub switches: Arena<Switch>,
    pub asms: Arena<Asm>,
    pub initializers: Arena<Initializer>,
    pub(crate) stores: Arena<Store>,
    pub(crate) expr_lists: Arena<ExprId>,
    pub(crate) stmt_lists: Arena<StmtId>,
    pub file_asms: Vec<FileAsm>,
    /// The text of each `#ident`.
    pub idents: Vec<Vec<u8>>,
    /// Every attribute outside system headers, if the options ask for them.
    pub written_attributes: Vec<WrittenAttribute>,
}

/// `asm("...");` at file scope.
#[derive(Debug)]
pub struct FileAsm {
    pub text: Vec<u8>,
    pub span: Span,
    /// Its position among the values of [`Symbol::order`].
    pub order: u32,
}

index_by!(Unit {
    symbols: SymbolId => Symbol,
    functions: FunctionId => Function,
    locals: LocalId => Local,
    labels: LabelId => Label,
    exprs: ExprId => Expr,
    stmts: StmtId => Stmt,
    switches: SwitchId => Switch,
    asms: AsmId => Asm,
    initializers: InitializerId => Initializer,
    stores: List<Store> => [Store],
    expr_lists: List<ExprId> => [ExprId],
    stmt_lists: List<StmtId> => [StmtId],
    types: FieldId => Field,
});

impl Unit {
    pub fn new(types: Types) -> Unit {
        Unit {
            types,
            symbols: Arena::default(),
            functions: Arena::default(),
            locals: Arena::default(),
            labels: Arena::default(),
            exprs: Arena::default(),
            stmts: Arena::default(),
            switches: Arena::default(),
            asms: Arena::default(),
            initializers: Arena::default(),
            stores: Arena::default(),
            expr_lists: Arena::default(),
            stmt_lists: Arena::default(),
            file_asms: Vec::new(),
            idents: Vec::new(),
            written_attributes: Vec::new(),
        }
    }

    /// The value of an integer or pointer constant.
    pub fn integer(&self, expr: ExprId) -> Option<i128> {
        match self[expr].kind {
            ExprKind::Int(bits) => Some(bits.get() as i128),
            _ => None,
        }
    }

    /// The symbol that an expression is exactly the address of, such as the callee of a direct call.
    pub fn addressed_symbol(&self, expr: ExprId) -> Option<SymbolId> {
        let ExprKind::Address(place) = self[expr].kind else { return None };
        match self[place].kind {
            ExprKind::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// The flags that hold for a call: those of the callee's type, and of the function if it is called directly.
    pub fn call_flags(&self, callee: ExprId) -> Flags {
        let of_type = self.types.signature(self[callee].ty).map(|signature| signature.attributes.flags);
        let of_symbol = self.addressed_symbol(callee).map(|symbol| self[symbol].attributes.flags);
        of_type.unwrap_or_default() | of_symbol.unwrap_or_default()
    }

    pub fn bit_field(&self, place: ExprId) -> Option<BitField> {
        match self[place].kind {
            ExprKind::Member(_, field) => self[field].bits,
            _ => None,
        }
    }

    /// Whether a place is a member with another after it. Programs let the last one run on past its declared size.
    pub fn is_followed(&self, place: ExprId) -> bool {
        let ExprKind::Member(base, field) = self[place].kind else { return false };
        let record = self.types.record(self[base].ty).filter(|record| !record.is_union);
        record.is_some_and(|record| record.fields.ids().last() != Some(field)) || self.is_followed(base)
    }

    /// The alignment of an object, or the least that a function asks for.
    pub fn symbol_align(&self, symbol: SymbolId) -> u32 {
        self[symbol].attributes.align.unwrap_or_else(|| self.types.align(self[symbol].ty))
    }

    /// The alignment that a place is sure to have.
    pub fn place_align(&self, place: ExprId) -> u32 {
        let natural = self.types.align(self[place].ty);
        match self[place].kind {
            ExprKind::Local(local) | ExprKind::Literal(local, _) => self[local].align,
            ExprKind::Symbol(symbol) => self.symbol_align(symbol),
            ExprKind::Member(base, field) => {
                let Field { offset, variable_offset, align, .. } = self[field];
                let limit = if variable_offset.is_some() { align } else { u32::MAX };
                self.place_align(base).min(1 << offset.trailing_zeros().min(31)).min(limit)
            }
            ExprKind::Part(base, _) | ExprKind::Lane { vector: base, .. } => self.place_align(base).min(natural),
            ExprKind::Deref(pointer) => {
                self.indexed_place(pointer).map_or(natural, |it| self.place_align(it).min(natural))
            }
            _ => natural,
        }
    }

    /// The place from whose address a pointer is computed by subscripting alone: `a` for `&a[i]`.
    pub fn indexed_place(&self, mut pointer: ExprId) -> Option<ExprId> {
        loop {
            match self[pointer].kind {
                ExprKind::PointerAdd { pointer: base, .. } => pointer = base,
                ExprKind::Address(place) => return Some(place),
                _ => return None,
            }
        }
    }
}
