//! The library's values, wrapped for Python. `chartwood/_native.pyi` has their Python types.
//!
//! Defaults, conveniences and documentation are in the Python package. Reports cross as JSON.

mod corpus;
mod failure;
mod forest;
mod grammar;
mod parser;
mod stream;
mod training;
mod tree;
mod work;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `chartwood` command, which the words of `program` start anew.
#[pyfunction]
fn command(py: Python<'_>, program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    crate::HOSTED_AS.get_or_init(|| (program, arguments));
    let status = py.detach(crate::run);
    // Rust flushes by itself only at the end of a program of its own.
    drop(std::io::Write::flush(&mut std::io::stdout()));
    status
}

fn json(value: &impl serde::Serialize) -> Result<String, failure::Failure> {
    serde_json::to_string(value).map_err(failure::invalid)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<corpus::Pattern>()?;
    module.add_class::<forest::Forest>()?;
    module.add_class::<forest::Trees>()?;
    module.add_class::<grammar::Conversion>()?;
    module.add_class::<grammar::Grammar>()?;
    module.add_class::<grammar::Sentences>()?;
    module.add_class::<parser::Answer>()?;
    module.add_class::<parser::Parser>()?;
    module.add_class::<parser::Record>()?;
    module.add_class::<parser::Request>()?;
    module.add_class::<parser::Table>()?;
    module.add_class::<stream::Stream>()?;
    module.add_class::<training::Training>()?;
    module.add_class::<tree::Tree>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(corpus::evaluate, module)?)?;
    module.add_function(wrap_pyfunction!(corpus::induce, module)?)?;
    module.add_function(wrap_pyfunction!(corpus::read_trees, module)?)?;
    module.add_function(wrap_pyfunction!(grammar::builtin_text, module)?)?;
    module.add_function(wrap_pyfunction!(grammar::builtins, module)?)?;
    module.add_function(wrap_pyfunction!(grammar::read_text, module)?)?;
    module.add_function(wrap_pyfunction!(tree::draw, module)?)
}
