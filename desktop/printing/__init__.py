"""Driver pages on paper and as PDF."""
