"""An asyncio FIX client for Curbgate, and a helper for its HTTP API. See docs/client.md."""

from gateway.client.client import Client
from gateway.client.errors import ClientError, ClientTimeout
from gateway.client.network import tls_context
from gateway.client.operator import Operator
from gateway.client.report import Report

__all__ = ["Client", "ClientError", "ClientTimeout", "Operator", "Report", "tls_context"]
