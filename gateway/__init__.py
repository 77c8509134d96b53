"""Curbgate: a FIX order gateway for listed options."""
