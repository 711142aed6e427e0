//! Calls of library functions whose arguments are constants.

use rustc_apfloat::Round;

use super::Library;
use super::row::Found;
use crate::constant::{float, scalar};
use crate::name::Name;
use crate::parse::Parser;
use crate::tree::ExprId;
use crate::types::{FloatFormat, TypeId};

impl Parser<'_> {
    /// The result of a call, where the standards fix it exactly.
    pub(super) fn fold_library_call(&self, library: Library, found: Found, arguments: &[ExprId]) -> Option<u128> {
        let direction = match (library, arguments) {
            (Library::Strlen, &[string]) => return Some(self.known_string(string)?.len() as u128),
            (Library::Strcmp, &[a, b]) => return Some(self.known_string(a)?.cmp(&self.known_string(b)?) as i8 as u128),
            (Library::Floor, [_]) => Round::TowardNegative,
            (Library::Ceil, [_]) => Round::TowardPositive,
            (Library::Trunc, [_]) => Round::TowardZero,
            _ => return None,
        };
        Some(float::round(
            self.types().float_format(found.family)?,
            self.real_argument(arguments[0], found.family)?,
            direction,
        ))
    }

    fn real_argument(&self, argument: ExprId, ty: TypeId) -> Option<u128> {
        let bits = self.bits(argument).filter(|_| self.types().is_real(self.ty(argument)))?;
        Some(scalar::convert(self.types(), self.ty(argument), ty, bits).value)
    }

    /// GCC lets a static initialiser call mathematical functions. The host's library computes them, for `float` and
    /// `double`; anywhere else the call is left to the target's.
    pub(super) fn approximate(&self, name: Name, found: Found, arguments: &[ExprId]) -> Option<u128> {
        let format = self.types().float_format(found.family).filter(|&format| format <= FloatFormat::Double)?;
        if !self.context.in_static_initializer {
            return None;
        }
        let as_double = |&argument: &ExprId| {
            let bits = float::convert(format, FloatFormat::Double, self.real_argument(argument, found.family)?).value;
            Some(f64::from_bits(bits as u64))
        };
        let values: Vec<f64> = arguments.iter().map(as_double).collect::<Option<_>>()?;
        let stem =
            if found.family == TypeId::DOUBLE { self.text(name) } else { self.text(name).strip_suffix(['f', 'l'])? };
        let result = evaluate(stem, &values).filter(|result| result.is_finite())?;
        Some(float::convert(FloatFormat::Double, format, result.to_bits().into()).value)
    }
}

fn evaluate(name: &str, arguments: &[f64]) -> Option<f64> {
    Some(match (name, arguments) {
        ("sqrt", &[x]) => x.sqrt(),
        ("cbrt", &[x]) => x.cbrt(),
        ("exp", &[x]) => x.exp(),
        ("exp2", &[x]) => x.exp2(),
        ("log", &[x]) => x.ln(),
        ("log2", &[x]) => x.log2(),
        ("log10", &[x]) => x.log10(),
        ("sin", &[x]) => x.sin(),
        ("cos", &[x]) => x.cos(),
        ("tan", &[x]) => x.tan(),
        ("asin", &[x]) => x.asin(),
        ("acos", &[x]) => x.acos(),
        ("atan", &[x]) => x.atan(),
        ("round", &[x]) => x.round(),
        ("pow", &[x, y]) => x.powf(y),
        ("atan2", &[y, x]) => y.atan2(x),
        ("hypot", &[x, y]) => x.hypot(y),
        ("fmod", &[x, y]) => x % y,
        ("fmin", &[x, y]) => x.min(y),
        ("fmax", &[x, y]) => x.max(y),
        ("ldexp" | "scalbn", &[x, n]) => x * n.exp2(),
        _ => return None,
    })
}
