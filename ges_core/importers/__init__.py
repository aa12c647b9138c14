"""Suppliers' exports, turned into table files."""
