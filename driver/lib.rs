//! attrcc as a library.
