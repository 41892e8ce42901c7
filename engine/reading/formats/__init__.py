"""One reader for each file format. All keep what the sheet shows: errors, hidden rows and merged cells too."""
