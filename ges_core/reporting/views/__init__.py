"""The tables and charts that templates place. They sum and sort lines, and compute no emissions."""
