"""Validated records: one model per table, and the loader that fills them."""
