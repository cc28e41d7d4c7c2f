"""`python -m orderboard` is `orderboard-server`."""

from orderboard.cli import main

main()
