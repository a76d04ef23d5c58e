"""Results as charts, HTML, PDF and spreadsheets. Formats numbers, never computes them."""
