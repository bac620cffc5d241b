"""How a life test is run."""
