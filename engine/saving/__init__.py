"""The `.milkrun` file, autosave, and recovery after a crash."""
