//! The type names that every unit starts with.

use crate::attributes::{Subject, Subjects};
use crate::check::scope::Meaning;
use crate::parse::Parser;
use crate::parse::record::Member;
use crate::source::Span;
use crate::target::Arch;
use crate::token::Keyword;
use crate::types::{FloatKind, IntKind, TypeId, TypeKind, Typedef, VaList};

impl Parser<'_> {
    pub fn declare_builtin_types(&mut self) {
        let (target, pointer, int) = (self.types().target, TypeId::VOID_POINTER, TypeId::INT);
        let text = self.unit.types.pointer(TypeId::CHAR);
        self.builtins.va_list = text;
        if target.arch == Arch::X86_64 {
            let fields = [
                ("gp_offset", TypeId::UINT),
                ("fp_offset", TypeId::UINT),
                ("overflow_arg_area", pointer),
                ("reg_save_area", pointer),
            ];
            self.builtins.va_record = self.builtin_record("__va_list_tag", &fields);
            let list = self.unit.types.array(self.builtins.va_record, 1);
            self.builtins.va_list = if target.is_windows() { text } else { list };
            self.builtin_typedef("__builtin_sysv_va_list", list);
            self.builtin_typedef("__builtin_ms_va_list", text);
            self.builtin_typedef("__float80", TypeId::LONG_DOUBLE);
            self.builtin_typedef("__float128", FloatKind::Float128.id());
        } else {
            if target.is_linux() {
                let fields = [
                    ("__stack", pointer),
                    ("__gr_top", pointer),
                    ("__vr_top", pointer),
                    ("__gr_offs", int),
                    ("__vr_offs", int),
                ];
                self.builtins.va_record = self.builtin_record("__va_list", &fields);
                self.builtins.va_list = self.builtins.va_record;
            }
            self.builtin_typedef("__fp16", FloatKind::Fp16.id());
            self.declare_simd_types();
        }
        self.builtin_typedef("__builtin_va_list", self.builtins.va_list);
        self.builtin_typedef("__int128_t", IntKind::Int128.id());
        self.builtin_typedef("__uint128_t", IntKind::UInt128.id());
    }

    /// The names of AAPCS64's short vectors that glibc's headers use.
    fn declare_simd_types(&mut self) {
        for (name, lane, count) in [("__Float32x4_t", TypeId::FLOAT, 4), ("__Float64x2_t", TypeId::DOUBLE, 2)] {
            let vector = self.unit.types.intern(TypeKind::Vector(lane, count));
            self.builtin_typedef(name, vector);
        }
    }

    fn builtin_typedef(&mut self, name: &str, ty: TypeId) {
        let (name, span) = (self.intern(name), Span::NONE);
        let id =
            self.unit.types.typedefs.push(Typedef { name, span, ty, notice: None, is_used: true, says_signed: true });
        let named = self.unit.types.varied(ty, |variant| variant.typedef = Some(id));
        self.scopes.bind(name, span, Meaning::Typedef(named));
    }

    fn builtin_record(&mut self, tag: &str, fields: &[(&str, TypeId)]) -> TypeId {
        let (tag, span) = (Some(self.intern(tag)), Span::NONE);
        let ty = self.new_tagged_type(Keyword::Struct, tag, span);
        let member = |&(name, ty): &(&str, TypeId)| Member {
            name: Some(self.intern(name)),
            span,
            ty,
            width: None,
            align: None,
            is_packed: false,
            notice: None,
        };
        let members: Vec<_> = fields.iter().map(member).collect();
        // The ABI fixes its layout, whatever `-fpack-struct` says.
        let pack = self.pragmas.pack.take();
        let pack_all = std::mem::take(&mut self.session_mut().options.pack_all);
        if let TypeKind::Record(id) = self.types().kind(ty) {
            self.complete_record(id, &members, &Subject::new(Subjects::RECORD, tag, ty));
        }
        (self.pragmas.pack, self.session_mut().options.pack_all) = (pack, pack_all);
        ty
    }

    /// The shape of `va_list` that an expression of this type is, after any decay.
    pub(super) fn va_list_shape(&self, ty: TypeId) -> Option<VaList> {
        let types = self.types();
        let is_record = |ty| types.is_record(ty) && types.plain(ty) == self.builtins.va_record;
        match types.kind(ty) {
            TypeKind::Array(inner, _) | TypeKind::Pointer(inner)
                if is_record(inner) && types.target.arch == Arch::X86_64 =>
            {
                Some(VaList::SystemV)
            }
            TypeKind::Pointer(inner) if types.plain(inner) == TypeId::CHAR => Some(VaList::Pointer),
            _ => is_record(ty).then_some(VaList::Aapcs),
        }
    }
}
