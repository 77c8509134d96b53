"""The values that every other package shares. It imports nothing of ours.

Start with `terms`, which is what a client asked for, and `order`, which is what has become of it. A module
that defines a msgspec Struct cannot be compiled, so some small classes stand apart from the Structs they use.
"""
