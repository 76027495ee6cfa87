//! The closure of a goal under the rules: each formula that a proof could meet, and each way to apply
//! a rule to those formulas.
//!
//! | module | closure | read by |
//! | --- | --- | --- |
//! | `subformulas` | of the rules without binders, as flat lists of ids | the clausal search, and hosts |
//! | `schema` | of all rules, with terms left open | the other searches |

pub mod schema;
pub mod subformulas;
