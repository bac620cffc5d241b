"""From what users bring, be it arrays, frames or files, to observations."""
