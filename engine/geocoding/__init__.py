"""Positions for sites that have only an address, a postcode or a town."""
