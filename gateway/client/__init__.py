"""An asyncio FIX client for Curbgate, and a helper for its HTTP API. See docs/reference/python.md."""

# `client` turns calls into messages (`terms`) and waits for their answers (`inbox`). Beneath it `session`
# keeps the sequence numbers, `connection` the socket and heartbeats, and `wire` the bytes. None of it uses
# `sessions`, so a fault in the gateway's FIX engine cannot hide by appearing on both sides of a test.

from gateway.client.client import Client
from gateway.client.errors import ClientError, ClientTimeout
from gateway.client.network import tls_context
from gateway.client.operator import Operator
from gateway.client.report import Report

__all__ = ["Client", "ClientError", "ClientTimeout", "Operator", "Report", "tls_context"]
