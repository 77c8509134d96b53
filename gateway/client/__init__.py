"""An asyncio FIX client for Curbgate, and a helper for its HTTP API. See docs/reference/python.md."""

from gateway.client.client import Client
from gateway.client.errors import ClientError, ClientTimeout
from gateway.client.operator import Operator
from gateway.client.report import Report
from gateway.client.tls import tls_context

__all__ = ["Client", "ClientError", "ClientTimeout", "Operator", "Report", "tls_context"]
