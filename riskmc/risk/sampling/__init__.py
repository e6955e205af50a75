"""Samples of the inputs."""
