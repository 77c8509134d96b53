"""What a session keeps across connections and restarts."""
