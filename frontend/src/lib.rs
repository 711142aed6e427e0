//! From the bytes of a C file to a typed tree with checked attributes.
