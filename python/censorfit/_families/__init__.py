"""The families: those built in, and those that users define."""

from .builtin import BY_NAME, GEV
from .family import Family, check_family

__all__ = ["BY_NAME", "GEV", "Family", "check_family"]
