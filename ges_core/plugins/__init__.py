"""Find the installed plugins, and gather what they register."""
