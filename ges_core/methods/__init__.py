"""The equations that protocols share. Each takes rows and yields emissions, which a protocol then places."""
