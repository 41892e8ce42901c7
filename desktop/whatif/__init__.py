"""The What-if dialog: try other hubs or trucks, and compare before adopting."""
