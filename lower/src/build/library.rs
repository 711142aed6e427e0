//! Functions of the mathematical library that are one instruction.

use attrcc_frontend::builtins::Library;
use attrcc_frontend::target::Features;
use attrcc_frontend::types::FloatFormat;
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::FloatCC;

use super::call::Site;
use super::{Builder, Rvalue};

impl Builder<'_> {
    /// `call` makes the ordinary call.
    pub(super) fn call_library(
        &mut self,
        library: Library,
        site: &Site,
        call: impl FnOnce(&mut Self) -> Rvalue,
    ) -> Rvalue {
        let is_native = matches!(self.types.float_format(site.result), Some(FloatFormat::Single | FloatFormat::Double));
        let is_uniform = site.arguments.iter().all(|&(_, ty)| self.types.plain(ty) == self.types.plain(site.result));
        let is_own = self.unit[self.source.symbol].library == Some(library);
        if self.function.policy.level == 0 || !is_native || !is_uniform || is_own {
            return call(self);
        }
        let has = |features| !self.is_x86() || self.features.contains(features);
        let (rounds, fuses) = (has(Features::SSE4_1), has(Features::FMA));
        let operands: Vec<_> = site.arguments.iter().map(|(value, _)| value.scalar()).collect();
        Rvalue::Scalar(match (library, &operands[..]) {
            (Library::Floor, &[x]) if rounds => self.ins().floor(x),
            (Library::Ceil, &[x]) if rounds => self.ins().ceil(x),
            (Library::Trunc, &[x]) if rounds => self.ins().trunc(x),
            (Library::Fma, &[x, y, z]) if fuses => self.ins().fma(x, y, z),
            (Library::Sqrt, &[x]) if !self.program.options.math_errno => self.ins().sqrt(x),
            (Library::Sqrt, &[x]) => {
                // Only the library can set `errno`.
                let (root, zero) = (self.ins().sqrt(x), self.zero(site.result).scalar());
                let is_negative = self.ins().fcmp(FloatCC::LessThan, x, zero);
                self.unless(is_negative, &[root], |this| [call(this).scalar()].as_slice().into())[0]
            }
            _ => return call(self),
        })
    }
}
