"""What the market reported."""
