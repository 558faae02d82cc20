"""Runs keepassxc-proxy-client, unmodified, against the socket given.

Each further argument is `pair`, `key:BASE64`, a page's address, `twice:ADDRESS` or the JSON of a
message, and prints one line of JSON.
"""

import base64
import json
import os
import sys

from keepassxc_proxy_client.protocol import Connection, ResponseUnsuccesfulException


def step(client, word):
    if word == "pair":
        client.associate()
        name, key = client.dump_associate()
        return {"name": name, "key": base64.b64encode(key).decode()}
    if word.startswith("key:"):
        client.load_associate("any", base64.b64decode(word[4:]))
        return client.test_associate()
    if word.startswith("http"):
        return client.get_logins(word)
    if word.startswith("twice:"):
        # The same nonce and message give the same bytes.
        nonce = client.nonce
        client.get_logins(word[6:])
        client.nonce = nonce
        return client.get_logins(word[6:])
    client.send_encrypted_message(json.loads(word))
    return client.get_encrypted_response()


def main(socket, *words):
    client = Connection()
    # A socket's address is short.
    os.chdir(os.path.dirname(socket))
    client.connect(os.path.basename(socket))
    for word in words:
        try:
            print(json.dumps(step(client, word)))
        except ResponseUnsuccesfulException as refusal:
            print(json.dumps(refusal.args[0]))


main(*sys.argv[1:])
