"""What the engineman's and the conductor's desks have in common."""
