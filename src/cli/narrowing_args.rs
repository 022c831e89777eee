//! The options that narrow a forest to some of its trees.

use chartwood::request::Request;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Narrowing")]
pub struct NarrowingArgs {
    /// Keep the trees with this constituent: NP:2-4, "NP:the man", either without the label, or NP
    /// for one anywhere; may repeat
    #[arg(long, value_name = "CONSTITUENT", allow_hyphen_values = true)]
    require: Vec<String>,

    /// Keep the trees without this constituent; may repeat
    #[arg(long, value_name = "CONSTITUENT", allow_hyphen_values = true)]
    forbid: Vec<String>,

    /// Keep the analyses whose probability, given the sentence, is at least P, and the best tree
    #[arg(long, value_name = "P")]
    prune: Option<f64>,

    /// Ignore the weights, so that samples are uniform and any tree number is quick
    #[arg(long)]
    unweighted: bool,
}

impl NarrowingArgs {
    /// A request for the narrowed forest, without trees.
    pub fn request(&self) -> Request {
        let mut request = Request::forest();
        (request.require, request.forbid) = (self.require.clone(), self.forbid.clone());
        (request.prune, request.unweighted) = (self.prune, self.unweighted);
        request
    }
}
