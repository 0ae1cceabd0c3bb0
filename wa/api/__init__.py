"""The functions that users call. They decide which method takes an input."""
