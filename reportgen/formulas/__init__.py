"""Each equation once, with its symbols, units and source. No I/O."""
