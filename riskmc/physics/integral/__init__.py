"""A gas cloud on flat ground as one box: a disc, swept along the wind for as long as the release lasts."""
