"""Spreadsheets as dispatchers have them, read into a Problem or refused with every cause."""
