"""What the results record for a reader: the plant, its event trees, and the words for its keys."""
