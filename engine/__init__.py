"""The Milkrun engine."""
