"""From an inventory to a plan: actions change facts, and the protocol prices them."""
