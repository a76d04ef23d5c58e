"""Each kind of file, read as grids of text. Nothing here knows what a sheet means."""
