"""Records kept for people to read: recent trades, and market makers' time quoted."""
