"""The searches' results as sentences and tables of plain text, for the terminal and the design basis alike."""
