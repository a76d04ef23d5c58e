"""Tables as text, ready for the `table` macro."""
