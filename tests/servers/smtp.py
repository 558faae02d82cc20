"""A real SMTP server on loopback for the tests, with a certificate authority of its own.

Usage: smtp.py FOLDER tls|startTls|none

Prints its port, then serves until standard input closes. FOLDER gets ca.pem, and one line of
JSON in mail.jsonl for each message, written before the message is acknowledged. It takes the
login "sender" / "app password", refuses recipients named "nobody", and is busy for as long as
FOLDER holds a file named "busy".
"""

import asyncio
import email
import email.policy
import json
import logging
import ssl
import subprocess
import sys
import warnings
from pathlib import Path

from aiosmtpd.smtp import SMTP, AuthResult


def make_certificate(folder, name, *options):
    subprocess.run(
        ["openssl", "req", "-x509", "-nodes", "-days", "30", "-subj", f"/CN=Sparekey test {name}"]
        + ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
        + ["-keyout", f"{name}.key", "-out", f"{name}.pem", *options],
        cwd=folder,
        check=True,
        capture_output=True,
    )


def tls_context(folder):
    make_certificate(folder, "ca")
    make_certificate(
        folder,
        "server",
        *["-CA", "ca.pem", "-CAkey", "ca.key"],
        *["-addext", "subjectAltName=DNS:localhost", "-addext", "basicConstraints=CA:FALSE"],
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "server.pem", folder / "server.key")
    return context


def authenticate(_server, _session, _envelope, _mechanism, login):
    is_right = (login.login, login.password) == (b"sender", b"app password")
    return AuthResult(success=is_right, handled=False)


class Mailbox:
    def __init__(self, folder):
        self.folder = folder

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        if (self.folder / "busy").exists():
            return "451 Come back later"
        if address.startswith("nobody@"):
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, _session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        record = {
            "recipients": envelope.rcpt_tos,
            "headers": sorted(message.keys()),
            "subject": message["Subject"],
            "body": message.get_content().replace("\r\n", "\n"),
            "encrypted": server.transport.get_extra_info("ssl_object") is not None,
        }
        with open(self.folder / "mail.jsonl", "a", encoding="utf-8") as mail:
            mail.write(json.dumps(record) + "\n")
        return "250 OK"


async def serve(folder, security):
    context = tls_context(folder)
    (folder / "mail.jsonl").touch()
    loop = asyncio.get_running_loop()
    server = await loop.create_server(
        lambda: SMTP(
            Mailbox(folder),
            hostname="localhost",
            tls_context=context if security == "startTls" else None,
            authenticator=authenticate,
            auth_required=True,
            # aiosmtpd counts only STARTTLS as encryption.
            auth_require_tls=security == "startTls",
        ),
        host="127.0.0.1",
        port=0,
        ssl=context if security == "tls" else None,
    )
    print(server.sockets[0].getsockname()[1], flush=True)
    await loop.run_in_executor(None, sys.stdin.read)


if __name__ == "__main__":
    # Refused handshakes are part of the tests.
    logging.disable(logging.CRITICAL)
    warnings.simplefilter("ignore")
    asyncio.run(serve(Path(sys.argv[1]), sys.argv[2]))
