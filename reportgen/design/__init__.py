"""Searches that call the analysis many times."""
