"""Seats, named `dispatcher`, `operator:Boerne`, `conductor:No. 5`, `engineman:Extra 99 East`."""

from enum import StrEnum


class Role(StrEnum):
    DISPATCHER = "dispatcher"
    OPERATOR = "operator"
    CONDUCTOR = "conductor"
    ENGINEMAN = "engineman"


DISPATCHER = "dispatcher"
CREW_ROLES = (Role.CONDUCTOR, Role.ENGINEMAN)

_ROLES = {role.value: role for role in Role}


def operator(station: str) -> str:
    return f"operator:{station}"


def conductor(train: str) -> str:
    return f"conductor:{train}"


def engineman(train: str) -> str:
    return f"engineman:{train}"


def crew(train: str) -> tuple[str, str]:
    return conductor(train), engineman(train)


def role_of(seat: str) -> Role:
    return _ROLES[seat.partition(":")[0]]


def post_of(seat: str) -> str:
    """The station or train at which a seat works; empty for the dispatcher."""
    return seat.partition(":")[2]
