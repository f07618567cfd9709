//! What the results can do: one file for each, with all of its public methods. The work is done by
//! the stages that they call.

mod net;
mod nurbs;
