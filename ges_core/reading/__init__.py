"""Bytes to located cells: encodings, workbooks, numbers and dates."""
