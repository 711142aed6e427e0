//! From Cranelift functions and data to an ELF, Mach-O or COFF object, or assembly text.
