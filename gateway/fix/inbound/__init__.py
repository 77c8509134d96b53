"""Messages from firms, read into requests.

The dictionary has checked tags, formats and codes, and `screen` checks what a dictionary cannot. Then
`decode` reads orders, replaces and cancels; `crosses`, `bulk` and `mass_cancels` read the messages that are
about several orders. They share `instruments`, `numbers` and `kept`. None raises for a bad value: the fault
goes into `errors.DecodeErrors` and reading goes on, so that the reject can echo the order.
"""
