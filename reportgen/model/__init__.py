"""Frozen inputs and results, in SI units."""
