"""The gateway without its sockets or its clock: bytes and a time go in, and a journal record comes out."""
