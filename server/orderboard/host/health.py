"""`python -m orderboard.host.health`: the container's health check, set up by its environment."""

import http.client
import os
import ssl
import sys

_TIMEOUT_S = 4


def trouble() -> str | None:
    port = int(os.environ.get("ORDERBOARD_PORT", "7131"))
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=_TIMEOUT_S)
    if os.environ.get("ORDERBOARD_TLS_CERT"):
        # The certificate is for the server's public name, and nothing secret is sent.
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        tls.check_hostname, tls.verify_mode = False, ssl.CERT_NONE
        connection = http.client.HTTPSConnection("127.0.0.1", port, timeout=_TIMEOUT_S, context=tls)
    try:
        connection.request("GET", "/healthz")
        response = connection.getresponse()
        return None if response.status == http.client.OK else response.read().decode()
    except (OSError, http.client.HTTPException) as error:
        return f"No answer on port {port}: {error}"


if __name__ == "__main__":
    sys.exit(trouble())
