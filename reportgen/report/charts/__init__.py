"""Vector charts that read in black and white."""
