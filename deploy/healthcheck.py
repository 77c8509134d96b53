"""The image's health check: exit 0 if the gateway in this container is ready, or else print why not."""

import os
import ssl
import sys
from urllib.error import HTTPError
from urllib.request import HTTPSHandler, ProxyHandler, build_opener

url = os.environ.get("CURBGATE_HEALTH_URL") or "http://127.0.0.1:9879/readyz"
# The certificate bears the gateway's public name, not loopback, and the probe sends no secret.
any_certificate = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
any_certificate.check_hostname = False
any_certificate.verify_mode = ssl.CERT_NONE
try:
    build_opener(ProxyHandler({}), HTTPSHandler(context=any_certificate)).open(url, timeout=5).close()
except HTTPError as error:
    sys.exit(error.read().decode(errors="replace").strip())
except OSError as error:
    sys.exit(f"{url}: {error}")
