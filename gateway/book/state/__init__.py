"""What the embedded book holds: orders, price levels, books and their indexes."""
