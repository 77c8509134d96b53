"""What each type of FIX message asks of the order manager."""
