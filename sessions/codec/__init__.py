"""Bytes to messages and back: framing, the dictionary, parsing and encoding."""
