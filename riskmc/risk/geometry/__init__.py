"""Weights that carry lethality against distance to the ground."""
