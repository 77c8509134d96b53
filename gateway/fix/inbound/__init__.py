"""Messages from firms, read into requests."""
