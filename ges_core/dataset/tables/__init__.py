"""One model per table."""
