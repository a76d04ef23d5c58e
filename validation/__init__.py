"""Sets reportgen's results beside outside figures. `python -m validation` writes docs/validation.md."""
