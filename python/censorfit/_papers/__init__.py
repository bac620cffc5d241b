"""The published tables that the library reproduces."""
