"""A `Book` that is another venue, reached over FIX."""
