"""The server: websockets around sessions, with a lobby, a clock for each, and spectators.

`server` listens. `reception` talks to one `Peer`. `lobby` opens and closes rooms. A `Room` runs one
session: its `Roster` says who sits where, `actions` carries out what they ask, and its `Gallery`
shows it to spectators.
"""
