"""The AI conductor and engineman.

Both work from the same reading of their view: an `Outlook` of the facts, the `Course` that the
rules call for, and the `Way` as far as it is clear. Each then does his own part.
"""
