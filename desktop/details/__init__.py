"""The panel beside the map: the day at a glance, or all about what is selected."""
