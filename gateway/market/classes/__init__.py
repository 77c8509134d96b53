"""Option classes: their roots, their settings and their present phase."""
