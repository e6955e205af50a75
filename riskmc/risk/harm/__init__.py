"""What the accidents do to the people of a site."""
