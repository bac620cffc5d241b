"""Stands where the compiled core would be. Python prefers that, if it has been built."""

raise ImportError("censorfit's C++ core has not been built; run 'pip install .' in the source tree")
