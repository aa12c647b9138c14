"""The Global Protocol for Community-scale inventories."""
