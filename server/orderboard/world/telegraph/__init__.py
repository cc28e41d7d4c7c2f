"""The offices, the wire between them, and the paper that goes over their counters."""
