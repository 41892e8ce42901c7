"""The Milkrun window. Everything in this package is internal."""
