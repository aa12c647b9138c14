"""What a verifier would look for in the data, whichever protocol reports it."""
