"""What the user can do, each with its menu entry and keys."""
