//! Comma-separated values. Names are letters, digits and underscores, so nothing needs quoting.

use super::listing::Listing;
use crate::error::Result;
use crate::wording::join;

pub(super) fn write(listing: &Listing) -> Result<String> {
    let (index_headings, indices) = listing.indices();
    let mut text = join(index_headings.into_iter().chain(listing.headings()), ",") + "\n";
    for (index, row) in indices.iter().zip(listing.rows()?) {
        text += &join(index.iter().map(usize::to_string).chain(row), ",");
        text.push('\n');
    }
    Ok(text)
}
