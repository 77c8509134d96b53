"""A spread's synthetic quote, and the prices of its legs."""
