"""How Milkrun looks: colours, line styles, icons and the two themes."""

from desktop.style.colours import Colours, colours, is_dark, trip_colour, trip_line
from desktop.style.icons import icon

__all__ = ["Colours", "colours", "icon", "is_dark", "trip_colour", "trip_line"]
