"""Every change to sources, and to the documents that come from them."""
