"""The process around the core.

`service` starts and stops it, `listeners` holds the certificates and the HTTP port, `driver` runs batches on
the event loop, `committer` stores each one, and `reload` reads the files again.
"""
