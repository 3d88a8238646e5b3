"""From correlation to decisions: estimates at new places, monitoring networks and portfolios."""
