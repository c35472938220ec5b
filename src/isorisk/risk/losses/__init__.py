"""What accidents cost, in money."""
