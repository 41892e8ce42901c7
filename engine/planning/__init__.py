"""From a day to a checked result: the choice of method, the pure plans, and reasons for what is left out."""
