"""Builds sets of documents, and checks or compares those already issued."""
