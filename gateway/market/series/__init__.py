"""The listed series, and the files that they come from."""
