"""The order manager: requests in, the book's events out, and the orders between."""
