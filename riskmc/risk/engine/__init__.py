"""One pass over the places of a site: each accident is evaluated once, and added to every result."""
