"""What an operator sees: counts, metrics and logs."""
