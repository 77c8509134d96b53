"""Run a firm's FIX log through the entry rules, with no server."""
