#!/usr/bin/env python3
"""Usage: sign.py NODE SECRET_FILE METHOD URL [BODY_FILE]"""
import hashlib
import hmac
import secrets
import sys
import time
from base64 import b64encode
from pathlib import Path


def sign(node: str, secret: bytes, method: str, url: str, body: bytes = b"") -> dict:
    """The rfc9421 headers for one request, signed with a shared secret."""
    headers = {}
    if body:
        headers["content-digest"] = f"sha-256=:{b64encode(hashlib.sha256(body).digest()).decode()}:"
    covered = {"@method": method, "@target-uri": url, **headers}
    names = " ".join(f'"{name}"' for name in covered)
    params = f'({names});created={int(time.time())};keyid="{node}";nonce="{secrets.token_hex(16)}"'
    base = "\n".join(f'"{name}": {value}' for name, value in {**covered, "@signature-params": params}.items())
    signature = b64encode(hmac.digest(secret, base.encode(), "sha256")).decode()
    return {**headers, "signature-input": f"sig={params}", "signature": f"sig=:{signature}:"}


if __name__ == "__main__":
    node, secret_file, method, url, *body_file = sys.argv[1:]
    body = Path(body_file[0]).read_bytes() if body_file else b""
    for name, value in sign(node, Path(secret_file).read_bytes().strip(), method, url, body).items():
        print(f"{name}: {value}")
