"""What goes wrong between a client and a gateway. A refused order is a report, not an error."""


class ClientError(Exception):
    """The gateway is out of reach, refused the logon or an HTTP request, or ended the session."""


class ClientTimeout(ClientError, TimeoutError):
    """The gateway did not answer in time."""
