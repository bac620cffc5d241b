"""The public functions. Each checks its arguments and forwards them to the core."""
