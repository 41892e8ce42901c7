"""The day to be planned, the plan, and the words and measures that both use."""
