"""AI for every seat, and the coach. It sees only views and acts only by commands."""
