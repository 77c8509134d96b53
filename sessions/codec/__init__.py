"""Bytes to messages and back.

Inbound, `framing` cuts the stream into frames, and `parser` validates each into a `message`. It checks
against the `layout` of each message type, which `dictionary` builds from XML, and against `field_types`.
`template` is its short cut for a message shaped like an earlier one. `scanning` reads a frame with no
dictionary at all.

Outbound, callers write `tag=value` text and `encoder` puts the envelope around it.

`tags` names every tag that the engine itself reads or writes.
"""
