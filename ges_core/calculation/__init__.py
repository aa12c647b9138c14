"""Run a protocol's calculators on a dataset, and account for every row."""
