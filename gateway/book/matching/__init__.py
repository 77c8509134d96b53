"""Who trades with whom, how much, and what follows."""
