"""Real roads from an OpenStreetMap extract: distances, driving times, the shapes of trips and a backdrop."""
