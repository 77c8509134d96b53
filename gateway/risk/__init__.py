"""What the risk limits remember: exposure, message rates, activity, lockouts and reference quotes."""
