"""Emission factors and global warming potentials, each with its citation."""
