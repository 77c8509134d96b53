"""The `Book` protocol, and the embedded venue that implements it."""
