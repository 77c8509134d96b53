"""Broker mode: the `Book` that forwards to a venue over FIX, and relays what comes back."""
