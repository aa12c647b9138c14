"""Landfills, incinerators, composters and digesters."""
