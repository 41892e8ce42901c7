"""The methods of Liu, Li and Chan (2003), for their model: one hub, one truck type, capacity only."""
