"""A dataset to fill in, made from the table models."""
