"""Option classes. A class, such as SPX, has one or more roots, such as SPX and SPXW.

`membership` finds a root's class. `class_config` has the configuration's tables and the built-in classes, and
resolves them into the `ClassSettings` of `class_settings`. `option_class` gives a class's settings and phase
now.
"""
