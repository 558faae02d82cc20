"""Writes other programs' encrypted files with libraries that share no code with the importer."""

import base64
import hashlib
import hmac
import json
import os
import sys

from argon2.low_level import Type, hash_secret_raw
from cryptography.hazmat.primitives import padding
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

RECOVERY_KEY = b"AB12-CD34-EF56-GH78"


def argon2id(secret, salt, passes, memory_kib, lanes, length):
    return hash_secret_raw(secret, salt, passes, memory_kib, lanes, length, Type.ID)


def sha256(data):
    return hashlib.sha256(data).digest()


def mac(key, data):
    return hmac.digest(key, data, "sha256")


def b64(data):
    return base64.b64encode(data).decode()


def bitwarden(password, plain, kdf):
    salt = b64(os.urandom(16))
    if kdf == "pbkdf2":
        key = hashlib.pbkdf2_hmac("sha256", password, salt.encode(), 5000)
        settings = {"kdfType": 0, "kdfIterations": 5000}
    else:
        key = argon2id(password, sha256(salt.encode()), 2, 16 * 1024, 3, 32)
        settings = {"kdfType": 1, "kdfIterations": 2, "kdfMemory": 16, "kdfParallelism": 3}

    def seal(data):
        iv, padder = os.urandom(16), padding.PKCS7(128).padder()
        cipher = Cipher(algorithms.AES(mac(key, b"enc\x01")), modes.CBC(iv)).encryptor()
        body = cipher.update(padder.update(data) + padder.finalize())
        return f"2.{b64(iv)}|{b64(body)}|{b64(mac(mac(key, b'mac' + bytes([1])), iv + body))}"

    file = {"encrypted": True, "passwordProtected": True, "salt": salt, **settings}
    file |= {"encKeyValidation_DO_NOT_EDIT": seal(b"check"), "data": seal(plain)}
    return json.dumps(file).encode()


def aegis(password, plain):
    def seal(key, data):
        nonce = os.urandom(12)
        sealed = AESGCM(key).encrypt(nonce, data, None)
        return sealed[:-16], {"nonce": nonce.hex(), "tag": sealed[-16:].hex()}

    master, salt = os.urandom(32), os.urandom(32)
    key, key_params = seal(hashlib.scrypt(password, salt=salt, n=1024, r=8, p=1, dklen=32), master)
    slot = {"type": 1, "key": key.hex(), "key_params": key_params, "salt": salt.hex()}
    slots = [{"type": 2}, slot | {"n": 1024, "r": 8, "p": 1}]
    db, params = seal(master, plain)
    file = {"version": 1, "header": {"slots": slots, "params": params}, "db": b64(db)}
    return json.dumps(file).encode()


def apm_vault(password, plain, release):
    def section(value):
        text = json.dumps(value).encode()
        return len(text).to_bytes(2, "big") + text

    salt, nonce, body_key, key_salt = os.urandom(16), os.urandom(24), os.urandom(32), os.urandom(16)
    keys = argon2id(password, salt, 1, 1024, 2, 96)
    profile = {"Time": 1, "Memory": 1024, "Parallelism": 2, "SaltLen": 16, "NonceLen": 24}
    if release == "8":
        file = b"APMVAULT\x03" + section(profile) + salt + keys[64:] + nonce
        file += AESGCM(keys[:32]).encrypt(nonce, plain, None)
        return file + mac(keys[32:64], file)

    if release == "11.1":
        key_nonce = os.urandom(12)
        wrapper = AESGCM(argon2id(RECOVERY_KEY, key_salt, 2, 65536, 2, 32))
        recovery = {"dek_slot": b64(key_nonce + wrapper.encrypt(key_nonce, body_key, None))}
    else:
        wrapped = AESGCM(sha256(RECOVERY_KEY + key_salt)).encrypt(bytes(12), body_key, None)
        recovery = {"dek_slot": b64(wrapped), "obfuscated_key": b64(os.urandom(19))}
    slot_nonce = {"9": bytes(12), "10.1": bytes(24), "11.1": sha256(salt)[:24]}[release]
    file = b"APMVAULT\x04" + section(profile) + section(recovery | {"salt": b64(key_salt)})
    file += salt + keys[64:] + nonce + AESGCM(keys[:32]).encrypt(slot_nonce, body_key, None)
    file += AESGCM(body_key).encrypt(nonce, plain, None)
    return file + mac(keys[32:64], file)


def apm_export(password, plain, trailer):
    salt, nonce = os.urandom(16), os.urandom(12)
    keys = argon2id(password, salt, 3, 65536, 2, 96)
    file = salt + nonce + AESGCM(keys[:32]).encrypt(nonce, plain, None)
    return file + (mac(keys[32:64], file) if trailer == "mac" else b"")


request = json.load(sys.stdin.buffer)
name, *variant = request["scheme"].split()
write = {"bitwarden": bitwarden, "aegis": aegis, "apm": apm_vault, "apm-export": apm_export}[name]
sys.stdout.buffer.write(write(request["password"].encode(), request["plain"].encode(), *variant))
