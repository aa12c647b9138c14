"""What can be learnt from results: explanations, differences and uncertainty."""
