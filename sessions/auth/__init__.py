"""Who may log on: addresses, passwords and their hashes."""
