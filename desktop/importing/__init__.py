"""Getting a spreadsheet in: the preview, the column mapping and the list of problems."""
