"""What the calls return, and how it is shown."""
