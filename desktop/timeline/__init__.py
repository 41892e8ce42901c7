"""All trips of the day on the clock."""
