"""Trading days, their sessions and their deadlines."""
