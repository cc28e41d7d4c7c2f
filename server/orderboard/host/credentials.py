"""Secrets, tokens and passwords, of which only hashes are kept; and making players' text safe."""

import hashlib
import hmac
import secrets
import unicodedata

_SCRYPT_COST = 2**14
_UNPRINTABLE = ("Cc", "Cf", "Cs", "Zl", "Zp")


def digest(secret: str) -> str:
    """For what a program drew at random. What a person chose goes through `hash_password`."""
    return hashlib.sha256(secret.encode()).hexdigest()


def new_token() -> str:
    return secrets.token_urlsafe(24)


def hash_password(password: str) -> str:
    return _scrypt(password, _SCRYPT_COST, secrets.token_bytes(16)) if password else ""


def password_fits(password: str, stored: str) -> bool:
    _, cost, salt, _ = stored.split("$")
    return hmac.compare_digest(_scrypt(password, int(cost), bytes.fromhex(salt)), stored)


def _scrypt(password: str, cost: int, salt: bytes) -> str:
    typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
    key = hashlib.scrypt(typed, salt=salt, n=cost, r=8, p=1, dklen=32)
    return f"scrypt${cost}${salt.hex()}${key.hex()}"


def one_line(text: str) -> str:
    """Without the characters that move a cursor, reverse the writing or cannot be seen."""
    kept = (" " if unicodedata.category(letter) in _UNPRINTABLE else letter for letter in text)
    return " ".join("".join(kept).split())
