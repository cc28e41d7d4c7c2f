"""The one error that is shown to a user as it stands."""


class BadInput(Exception):
    """Something a user gave us is wrong. The message names the place, the cause and the fix."""
