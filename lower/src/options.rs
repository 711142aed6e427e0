//! The flags that shape the code of a unit.

use attrcc_frontend::attributes::Hardening;
use attrcc_frontend::preprocess::PrefixMap;
use attrcc_targets::{Patch, Settings, TlsModel};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StackProtector {
    #[default]
    None,
    Explicit,
    /// Functions with large character arrays, or `alloca`.
    Buffers,
    Strong,
    All,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub settings: Settings,
    /// `-O0` to `-O3`; `-Os` is 2 with `small`.
    pub level: u8,
    pub small: bool,
    /// False under `-fno-inline`.
    pub inline: bool,
    pub strict_aliasing: bool,
    /// `-fwrapv` or `-fno-strict-overflow`.
    pub wrapv: bool,
    pub trapv: bool,
    pub delete_null_checks: bool,
    pub sibling_calls: bool,
    pub math_errno: bool,
    /// False under `-fno-semantic-interposition`.
    pub semantic_interposition: bool,
    /// False under `-fno-zero-initialized-in-bss`.
    pub zero_in_bss: bool,
    pub keep_inline_functions: bool,
    /// Definitions are always in their order. This keeps the static variables that nothing refers to.
    pub no_reorder: bool,
    pub no_x87: bool,
    pub jump_tables: bool,
    /// `-ftrivial-auto-var-init`: the byte that fills an automatic variable with no initialiser.
    pub auto_fill: Option<u8>,
    pub exceptions: bool,
    pub stack_protector: StackProtector,
    pub instrument_functions: bool,
    pub patch: Patch,
    pub hardening: Hardening,
    /// `-falign-functions`, or 0.
    pub function_align: u64,
    pub long_calls: bool,
    pub realign_stack: bool,
    pub no_plt: bool,
    pub whole_program: bool,
    pub tls_model: TlsModel,
    /// The DWARF version, if there is to be debugging information.
    pub dwarf: Option<u16>,
    pub debug_paths: PrefixMap,
    /// Keep the text of each function as it goes to the back end.
    pub emit_clif: bool,
}

impl Options {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            level: 0,
            small: false,
            inline: true,
            strict_aliasing: true,
            wrapv: false,
            trapv: false,
            delete_null_checks: true,
            sibling_calls: true,
            math_errno: true,
            semantic_interposition: true,
            zero_in_bss: true,
            keep_inline_functions: false,
            no_reorder: false,
            no_x87: false,
            jump_tables: true,
            auto_fill: None,
            exceptions: false,
            stack_protector: StackProtector::None,
            instrument_functions: false,
            patch: Patch::default(),
            hardening: Hardening::default(),
            function_align: 0,
            long_calls: false,
            realign_stack: false,
            no_plt: false,
            whole_program: false,
            tls_model: TlsModel::GlobalDynamic,
            dwarf: None,
            debug_paths: PrefixMap::default(),
            emit_clif: false,
        }
    }
}
