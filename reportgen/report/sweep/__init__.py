"""A sweep as tables and charts."""
