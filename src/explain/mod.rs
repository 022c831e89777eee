//! The work behind a result: tables, derivations, choices and failures.
