"""Files that ship with Milkrun."""
