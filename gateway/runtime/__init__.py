"""The process around the core: the event loop, listeners, signals and reloading."""
