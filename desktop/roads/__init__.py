"""Real roads in the window: choosing a map, placing sites, and what the map draws beneath the trips."""
