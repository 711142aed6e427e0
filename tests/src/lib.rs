//! The case runner, the differential runner and the generators that test attrcc.
