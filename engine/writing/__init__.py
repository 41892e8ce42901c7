"""Getting plans out: the workbook of routes and the plan file."""
