"""The tables of trips, orders, sites and trucks, and the settings."""
