"""What a calculation gives: lines with their traces, and what follows from them."""
