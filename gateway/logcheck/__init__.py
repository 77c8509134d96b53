"""Run a firm's FIX log through the entry rules, with no server.

`reader` finds the messages and `checker` walks them. A request is parsed (`request_parser`) and given to the
gateway's own rules (`rule_runner`), with the market as it stood at the request's time (`times`, `markets`).
The venue's replies (`answers`) keep a `blotter` of the firm's orders, for the rules that need to know what is
live. Results gather in `findings`.

A log may start late or have gaps. Where it cannot show what a rule needs, the request is counted as "not
judged" rather than guessed at.
"""
