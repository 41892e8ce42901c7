"""Changing a day by hand. Every edit makes a new Day and leaves the old one as it was, so undo is a stack of Days."""
