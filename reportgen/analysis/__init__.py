"""Hydraulics, pressure limits, drag reduction, pumps and economics of a scenario."""
